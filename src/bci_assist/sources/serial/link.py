"""Keeps a serial device connected."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Protocol

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial.port import SerialPort

RETRY_AFTER_S = 0.3
CLOSING_S = 0.5


class SerialHandler(Protocol):
    """The protocol of one device. Either method raises `UserError` to have the port opened again."""

    stop_command: bytes  # sent before the port is closed

    def handshake(self, port: SerialPort) -> None:
        """Prepares the device, each time that the port has been opened."""

    def step(self, port: SerialPort) -> None:
        """Exchanges some data. It is called in a loop, so it must block briefly, as `port.read()` does."""


class SerialLink:
    """Runs a handler on a thread of its own, and reopens the port after every failure until it is closed."""

    def __init__(self, find: Callable[[], str], baud: int, handler: SerialHandler) -> None:
        self.up = False
        self.failure: UserError | None = None  # why it is not up
        self._find, self._baud, self._handler = find, baud, handler
        self._tried, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._reconnect_loop, name="serial link", daemon=True)

    def begin(self) -> None:
        self._thread.start()

    def wait(self, seconds: float | None = None) -> UserError | None:
        """Waits for the first attempt to connect, and returns its error if it failed."""
        self._tried.wait(seconds)
        return self.failure

    def close(self, wait: bool = True) -> None:
        self._closed.set()
        if wait and self._thread.is_alive():
            self._thread.join(CLOSING_S)

    def _reconnect_loop(self) -> None:
        while not self._closed.is_set():
            try:
                with closing(SerialPort(self._find(), self._baud, self._closed)) as port:
                    self._serve(port)
            except UserError as error:
                self.failure = error
            except Exception as error:  # an unexpected error from a driver must not end the reconnecting
                self.failure = SourceUnavailable(f"The serial port failed ({type(error).__name__}). Plug it in afresh.")
            self.up = False
            self._tried.set()
            self._closed.wait(RETRY_AFTER_S)
        self._tried.set()

    def _serve(self, port: SerialPort) -> None:
        try:
            self._handler.handshake(port)
            self.up, self.failure = True, None
            self._tried.set()
            while not self._closed.is_set():
                self._handler.step(port)
        finally:
            if self._handler.stop_command:
                with suppress(UserError):
                    port.write(self._handler.stop_command)
