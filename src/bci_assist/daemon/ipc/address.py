"""Locates the control socket, of which each home folder has one."""

import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import runtime_folder

SOCKET_NAME = "control.sock"
_LONGEST_ADDRESS = 100
_DESCRIPTORS = Path("/proc/self/fd")


def connect(timeout: float | None) -> socket.socket:
    """Connects to the daemon. Raises `OSError` if none is listening."""
    if sys.platform == "win32":
        from bci_assist.daemon.ipc import loopback

        return loopback.connect(runtime_folder(), timeout)
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.settimeout(timeout)
        with socket_address() as address:
            connection.connect(address)
    except BaseException:
        connection.close()
        raise
    return connection


@contextmanager
def socket_address() -> Iterator[str]:
    """Yields the socket's address. That holds about 100 bytes, so a long path is reached through a descriptor."""
    path = runtime_folder() / SOCKET_NAME
    if len(os.fsencode(path)) <= _LONGEST_ADDRESS:
        yield str(path)
        return
    if not _DESCRIPTORS.is_dir():
        with _through_a_link(path) as address:
            yield address
        return
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        yield f"{_DESCRIPTORS}/{folder}/{SOCKET_NAME}"
    finally:
        os.close(folder)


@contextmanager
def _through_a_link(path: Path) -> Iterator[str]:
    """Yields a short address through a symbolic link, for macOS, which has no /proc."""
    import tempfile

    with tempfile.TemporaryDirectory() as private:
        (link := Path(private, "run")).symlink_to(path.parent)
        if len(os.fsencode(link / path.name)) > _LONGEST_ADDRESS:
            raise UserError(f"The path {path} is too long for a socket. Set BCI_ASSIST_HOME to a shorter one.")
        yield str(link / path.name)
