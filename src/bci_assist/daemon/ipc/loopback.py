"""Provides the control channel where there are no Unix sockets: a loopback port, and a key private to this OS user.

Any local user can reach a port, or take it over after a crash. So each end proves that it knows this run's key before
anything else is said, and the key itself is never sent. Imported by `stop`, so it must load quickly.
"""

import errno
import hmac
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.winapi.sharing import retry_if_in_use

KEY_NAME = "control.key"  # the port in two bytes, then random ones
_SIZE = 32  # of the random part, of a nonce and of a proof
_HOST = "127.0.0.1"
_CONNECTING_S = 0.5  # the system answers for a listener at once, but Windows tries a closed port for two seconds


def _proof(key: bytes, role: bytes, nonces: bytes) -> bytes:
    return hmac.digest(key, role + nonces, "sha256")


class Challenge:
    """The daemon's side of the challenge-response handshake."""

    def __init__(self, key: bytes) -> None:
        self.passed = False
        self._key = key
        self._received = self._expected = b""

    def receive(self, data: bytes) -> tuple[bytes, bytes]:
        """Returns the answer, and whatever followed a good proof. Raises `PermissionError` at a bad one."""
        self._received += data
        answer = b""
        if not self._expected and len(self._received) >= _SIZE:
            nonces = self._received[:_SIZE] + os.urandom(_SIZE)
            self._expected = _proof(self._key, b"client", nonces)
            answer = nonces[_SIZE:] + _proof(self._key, b"daemon", nonces)
        if len(self._received) < 2 * _SIZE:
            return answer, b""
        if not hmac.compare_digest(self._received[_SIZE : 2 * _SIZE], self._expected):
            raise PermissionError
        self.passed = True
        return answer, self._received[2 * _SIZE :]


@contextmanager
def listening(folder: Path) -> Iterator[tuple[socket.socket, bytes]]:
    """Yields a bound socket and its key. `folder` is private."""
    path = folder / KEY_NAME
    with socket.socket() as listener:
        try:
            if sys.platform == "win32":
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            listener.bind((_HOST, 0))
            key = listener.getsockname()[1].to_bytes(2) + os.urandom(_SIZE)
            _publish(path, key)
        except OSError as error:
            raise UserError(
                f"Cannot open the control channel in {folder}: {error.strerror}. "
                "Check that the folder is yours and that the disk has free space."
            ) from None
        try:
            yield listener, key
        finally:
            with suppress(OSError):
                retry_if_in_use(path.unlink)


def _publish(path: Path, key: bytes) -> None:
    retry_if_in_use(lambda: path.unlink(missing_ok=True))  # a new file, which nobody can have open already
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        if sys.platform == "win32":
            from bci_assist.winapi.access import keep_private

            keep_private(path)
        file.write(key)


def connect(folder: Path, timeout: float | None) -> socket.socket:
    """Connects to the daemon and authenticates both ends. Raises `OSError` if that fails."""
    key = _read_key(folder / KEY_NAME)
    connection = socket.socket()
    try:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.settimeout(_CONNECTING_S)
        if connection.connect_ex((_HOST, int.from_bytes(key[:2]))):
            raise ConnectionRefusedError
        connection.settimeout(timeout)
        connection.sendall(nonce := os.urandom(_SIZE))
        answer = b""
        while len(answer) < 2 * _SIZE and (more := connection.recv(2 * _SIZE - len(answer))):
            answer += more
        nonces = nonce + answer[:_SIZE]
        if not hmac.compare_digest(answer[_SIZE:], _proof(key, b"daemon", nonces)):
            raise ConnectionRefusedError  # another program has the port now
        connection.sendall(_proof(key, b"client", nonces))
    except BaseException:
        connection.close()
        raise
    return connection


def _read_key(path: Path) -> bytes:
    key = retry_if_in_use(path.read_bytes)
    if len(key) != 2 + _SIZE:
        raise ConnectionRefusedError  # it is being written
    if sys.platform == "win32":
        from bci_assist.winapi.access import is_ours

        if not is_ours(path):
            raise OSError(errno.EACCES if path.exists() else errno.ENOENT, "not this user's")
    return key
