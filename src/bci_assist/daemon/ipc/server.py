"""Serves the control socket, to this OS user alone. Each message is one line of JSON."""

import json
import selectors
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from bci_assist.daemon.ipc import loopback
from bci_assist.daemon.ipc.address import SOCKET_NAME, socket_address
from bci_assist.daemon.ipc.supervisor_lock import AlreadyRunning
from bci_assist.profiles.home import make_private, runtime_folder

Request = dict[str, str]  # the command, and its options

_LONGEST_REQUEST = 4096
# A client that has stopped reading is dropped, so that it can neither stall the loop nor fill the memory.
_MAX_UNSENT = 2**20
_MAX_UNAUTHENTICATED = 32


class ClientConnection:
    """One client's socket, with buffers so that neither reading nor writing blocks."""

    def __init__(self, connection: socket.socket, challenge: loopback.Challenge | None = None) -> None:
        self.connection, self.challenge = connection, challenge
        self.received = b""
        self.watching = self.gone = False
        self._unsent = bytearray()

    def admit(self, data: bytes) -> bytes:
        """Returns the part of `data` that may be read as commands. Raises `PermissionError` for another user."""
        if self.challenge:
            answer, data = self.challenge.receive(data)
            self._unsent += answer
            self.flush()
            if self.challenge.passed:
                self.challenge = None
        return data

    def send(self, message: dict[str, Any]) -> None:
        self._unsent += json.dumps(message).encode() + b"\n"
        self.flush()

    def flush(self) -> None:
        with suppress(OSError):
            if len(self._unsent) > _MAX_UNSENT:
                self._unsent.clear()
                self.connection.shutdown(socket.SHUT_RDWR)
            elif self._unsent:
                del self._unsent[: self.connection.send(self._unsent)]


class ControlServer:
    """Accepts clients, reads their requests and broadcasts events, all on the loop's thread."""

    def __init__(self, listener: socket.socket, key: bytes = b"") -> None:
        """With a `key`, anybody can connect, and each client must prove that it knows the key."""
        self._listener, self._key = listener, key
        listener.listen(64)
        listener.setblocking(False)
        self._clients: list[ClientConnection] = []
        self._selector = selectors.DefaultSelector()
        self._selector.register(listener, selectors.EVENT_READ)

    def commands(self, timeout: float) -> list[tuple[ClientConnection, Request]]:
        """Returns the requests that have arrived, waiting up to `timeout` for the first."""
        for client in self._clients:
            client.flush()
        found = []
        for key, _ in self._selector.select(max(0.0, timeout)):
            if key.data is None:
                self._accept()
            elif not key.data.gone:
                found += [(key.data, command) for command in self._read(key.data)]
        return found

    def broadcast(self, event: dict[str, Any]) -> None:
        for client in self._clients:
            if client.watching:
                client.send(event)

    def close(self) -> None:
        for client in list(self._clients):
            self._drop(client)
        self._selector.close()

    def _accept(self) -> None:
        with suppress(OSError):
            connection, _ = self._listener.accept()
            connection.setblocking(False)
            self._clients.append(ClientConnection(connection, loopback.Challenge(self._key) if self._key else None))
            self._selector.register(connection, selectors.EVENT_READ, self._clients[-1])
        for oldest in [client for client in self._clients if client.challenge][:-_MAX_UNAUTHENTICATED]:
            self._drop(oldest)

    def _read(self, client: ClientConnection) -> list[Request]:
        try:
            data = client.connection.recv(_LONGEST_REQUEST)
            admitted = client.admit(data)
        except OSError:
            data = admitted = b""
        *lines, client.received = (client.received + admitted).split(b"\n")
        if not data or len(client.received) > _LONGEST_REQUEST:
            self._drop(client)
        return [_request_in(line) for line in lines]

    def _drop(self, client: ClientConnection) -> None:
        client.gone = True
        self._clients.remove(client)
        self._selector.unregister(client.connection)
        client.connection.close()


def _request_in(line: bytes) -> Request:
    try:
        return {name: str(value) for name, value in json.loads(line).items() if value is not None}
    except (ValueError, AttributeError, RecursionError):
        return {}


@contextmanager
def control_server() -> Iterator[ControlServer]:
    """Yields the server while holding the home's lock, which the OS frees however the process ends."""
    folder = make_private(runtime_folder())
    lock = FileLock(folder / "lock", blocking=False, mode=0o600)
    try:
        lock.acquire()
    except Timeout:
        raise AlreadyRunning from None
    # Clients are hung up on last, so that when `stop` returns a new run can start.
    with ExitStack() as last, ExitStack() as cleanup:
        cleanup.callback(lock.release)
        server = ControlServer(*cleanup.enter_context(_listening(folder)))
        last.callback(server.close)
        yield server


if sys.platform == "win32":
    _listening = loopback.listening
else:

    @contextmanager
    def _listening(folder: Path) -> Iterator[tuple[socket.socket, bytes]]:
        path = folder / SOCKET_NAME
        with ExitStack() as cleanup:
            cleanup.callback(path.unlink, missing_ok=True)
            listener = cleanup.enter_context(socket.socket(socket.AF_UNIX))
            path.unlink(missing_ok=True)
            with socket_address() as address:
                listener.bind(address)
            path.chmod(0o600)
            yield listener, b""
