"""Wakes a thread that is waiting in select."""

import select
import socket
from contextlib import suppress


class Alarm:
    """A wait for a socket that another thread can interrupt."""

    def __init__(self) -> None:
        self._bell, self._ear = socket.socketpair()
        self._bell.setblocking(False)

    def ring(self) -> None:
        with suppress(OSError):
            self._bell.send(b"!")

    def wait(self, descriptor: int, seconds: float) -> None:
        if self._ear.fileno() in select.select([self._ear.fileno(), descriptor], [], [], seconds)[0]:
            self._ear.recv(4096)

    def close(self) -> None:
        self._bell.close()
        self._ear.close()
