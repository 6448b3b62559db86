"""Lets a client find and end the supervisor, which has no socket. `stop` imports this, so it must load quickly."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private, runtime_folder

_LOCK = "supervisor.lock"
# Deleting this file asks the supervisor to end, which works even on a full disk.
_WANTED = "supervised"


class AlreadyRunning(UserError):
    """Another daemon or supervisor holds this home's lock."""

    def __init__(self) -> None:
        super().__init__("Eye control is already running. End it first with `bci-assist stop`.")


@contextmanager
def supervising() -> Iterator[Callable[[], bool]]:
    """Holds the supervisor's lock, and yields a function that says whether it should keep running."""
    from filelock import FileLock, Timeout

    folder = make_private(runtime_folder())
    lock, wanted = FileLock(folder / _LOCK, mode=0o600), folder / _WANTED
    try:
        lock.acquire(timeout=0.5)  # a client may be trying it
    except Timeout:
        raise AlreadyRunning from None
    try:
        with suppress(OSError):
            wanted.touch(0o600)
        yield wanted.exists if wanted.exists() else lambda: True
    finally:
        dismiss_supervisor()
        lock.release()


def is_supervised() -> bool:
    if not (path := runtime_folder() / _LOCK).exists():
        return False
    from filelock import FileLock, Timeout

    try:
        with FileLock(path, blocking=False, mode=0o600):
            return False
    except OSError as error:
        return isinstance(error, Timeout)


def dismiss_supervisor() -> bool:
    """Asks the supervisor to end. Returns whether there was one to ask."""
    with suppress(OSError):
        (runtime_folder() / _WANTED).unlink()
        return True
    return False
