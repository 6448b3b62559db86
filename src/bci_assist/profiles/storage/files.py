"""Reads text as editors save it, writes files atomically, and locks the store against other processes."""

import codecs
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private
from bci_assist.winapi.sharing import retry_if_in_use

TEMPORARY_PREFIX = ".saving-"
_STALE_S = 600
_WRITER_WAITS_S = 15.0
_READER_WAITS_S = 1.0


class NewerVersion(UserError):
    """The error for a file from a newer release. It is not damage, so the file is never replaced or bypassed."""

    def __init__(self, origin: str) -> None:
        super().__init__(f"{origin} was saved by a newer bci-assist. Upgrade to open it; the file is unchanged.")


def read_bytes(path: Path) -> bytes:
    try:
        return retry_if_in_use(path.read_bytes)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}. Check that it exists and is yours.") from None


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def decode(data: bytes, origin: str, errors: str = "strict") -> str:
    """Decodes UTF-8 or UTF-16 with any line endings. `origin` names the file in the error message."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, errors)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        raise UserError(f"{origin}, line {line}: this is not UTF-8 text. Save the file again as UTF-8.") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    # Without a byte order mark, UTF-16 shows by the zero beside the first letter: every file here begins with ASCII.
    if data.startswith(codecs.BOM_UTF16_LE) or (data[1:2] == b"\0" and data[0]):
        return "utf-16-le"
    if data.startswith(codecs.BOM_UTF16_BE) or (data[:1] == b"\0" and any(data[1:2])):
        return "utf-16-be"
    return "utf-8"


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    """Atomically writes a file in one of bci-assist's own folders, and makes that folder private."""
    make_private(path.parent)
    _remove_stale_temporaries(path.parent)
    replace_file(path, data)


def replace_file(path: Path, data: bytes) -> None:
    """Atomically writes a private file. The folder's permissions are not changed, so it may be any of the user's."""
    with saving(path):
        handle, temporary = tempfile.mkstemp(dir=path.parent, prefix=TEMPORARY_PREFIX)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
                file.flush()
                flush_to_disk(file.fileno())
            move(Path(temporary), path)
        finally:
            Path(temporary).unlink(missing_ok=True)


def flush_to_disk(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # where fsync leaves the data in the drive's own cache
        import fcntl

        with suppress(OSError):  # not every file system has it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def move(temporary: Path, path: Path) -> None:
    """Renames a file or a folder over `path`, so that the change survives a power cut."""
    retry_if_in_use(lambda: temporary.replace(path))
    # A new name outlasts a power cut only once its folder is flushed. Windows cannot open a folder to do so.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            flush_to_disk(folder)
        finally:
            os.close(folder)


@contextmanager
def saving(path: Path) -> Iterator[None]:
    """Turns an `OSError` into a `UserError` that says that `path` could not be saved."""
    try:
        yield
    except OSError as error:
        raise UserError(
            f"Cannot save {path}: {error.strerror}. Nothing has changed; "
            "check that the folder exists, is yours and has free space, then try again."
        ) from None


def _remove_stale_temporaries(folder: Path) -> None:
    """Removes what crashed writers left behind. A recent temporary file may be a live writer's."""
    for temporary in folder.glob(f"{TEMPORARY_PREFIX}*"):
        with suppress(OSError):
            if time.time() - temporary.stat().st_mtime > _STALE_S:
                temporary.unlink()


@contextmanager
def writing(root: Path, wait_s: float = _WRITER_WAITS_S) -> Iterator[None]:
    """Holds the store's lock, which the daemon, the windows and the commands share. It ends with its process."""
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
    """Tries for the lock, and yields whether it is held. A read-only disk or a stuck writer must not stop a load."""
    with ExitStack() as stack:
        held = False
        if root.is_dir():
            with suppress(UserError):
                stack.enter_context(writing(root, _READER_WAITS_S))
                held = True
        yield held
