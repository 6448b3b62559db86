"""Keeps each window to one process. A later `open` asks that process to raise its window."""

import time
from contextlib import suppress
from hashlib import sha256

from filelock import FileLock, Timeout

from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private, runtime_folder

PATIENCE_S = 30.0  # the first process may still be building its window
_POLL_S = 0.05
_NO_ANSWER = "That window is open already, but does not answer. Close it, and try again."


class Instance:
    """The right to show one window: a lock that the system frees however its holder ends.

    A request to raise the window is a file beside the lock, and deleting the file is the answer.
    """

    def __init__(self, key: str) -> None:
        stem = f"window-{sha256(key.encode(errors='replace')).hexdigest()[:16]}"  # a key can hold any name
        self._lock = FileLock(runtime_folder() / f"{stem}.lock", blocking=False, mode=0o600)
        self._request = runtime_folder() / f"{stem}.raise"

    def claim_or_raise(self) -> bool:
        """Returns True if this process is to show the window, and False once another has raised its own."""
        if self._claim():
            return True
        try:
            self._request.touch(0o600)
        except OSError:
            raise UserError("That window is open already. Look for it among the windows.") from None
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            if self._claim():  # the other was closing
                return True
            if not self._request.exists():
                return False
            time.sleep(_POLL_S)
        self.take_request()  # or it would take the focus much later
        raise UserError(_NO_ANSWER)

    def take_request(self) -> bool:
        """Returns whether another process has asked for the window since the last call."""
        with suppress(OSError):
            self._request.unlink()
            return True
        return False

    def _claim(self) -> bool:
        try:
            make_private(runtime_folder())
            self._lock.acquire()
        except Timeout:
            return False
        except (UserError, OSError):
            pass  # a broken home must not keep out the window that says what is wrong
        return True
