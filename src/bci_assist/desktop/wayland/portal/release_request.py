"""Lets the supervisor ask the daemon to release the buttons, since only a session's owner can send input to it."""

import os
from contextlib import suppress
from pathlib import Path


def request_release() -> None:
    with suppress(OSError, KeyError):
        _path().touch(0o600)


def take_release_request() -> bool:
    with suppress(OSError, KeyError):
        _path().unlink()
        return True
    return False


def _path() -> Path:
    return Path(os.environ["XDG_RUNTIME_DIR"], "bci-assist-let-go")
