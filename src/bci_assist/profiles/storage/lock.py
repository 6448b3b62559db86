"""One writer at a time among the daemon, the windows and the commands. The lock ends with its process."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private
from bci_assist.profiles.storage.files import saving

_WRITER_WAITS_S = 15.0
_READER_WAITS_S = 1.0


@contextmanager
def writing(root: Path, wait_s: float = _WRITER_WAITS_S) -> Iterator[None]:
    import filelock

    lock = filelock.FileLock(make_private(root) / ".lock", mode=0o600)
    with saving(root):
        try:
            lock.acquire(wait_s, poll_interval=0.005)
        except filelock.Timeout:
            raise UserError("Another bci-assist is still saving a profile. Nothing has changed; try again.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def reading(root: Path) -> Iterator[bool]:
    """Says whether the lock is held. A read-only disk or a stuck writer must not stop a profile from loading."""
    with ExitStack() as stack:
        held = False
        if root.is_dir():
            with suppress(UserError):
                stack.enter_context(writing(root, _READER_WAITS_S))
                held = True
        yield held
