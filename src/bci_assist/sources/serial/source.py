"""A source for any board on a serial port. The board's own class knows only its protocol."""

import time
from collections.abc import Callable
from typing import Protocol

from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial.link import SerialLink
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.timing.inbox import BREATH_S, Inbox, Numbered
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo

GIVE_UP_AFTER_S = 2.0


class SerialBoard(Protocol):
    baud: int
    farewell: bytes

    def greet(self, port: SerialPort) -> StreamInfo:
        """Starts the stream, or raises `SourceUnavailable`."""

    def decode(self, data: bytes, arrival: float) -> Numbered:
        """The samples that these bytes complete, in µV, and their numbers since the greeting."""


class _Listener:
    """The part that runs on the link's thread."""

    def __init__(self, board: SerialBoard, inbox: Inbox) -> None:
        self.farewell, self._board, self._inbox = board.farewell, board, inbox

    def greet(self, port: SerialPort) -> None:
        self._inbox.begin(self._board.greet(port))
        self._heard = now()

    def step(self, port: SerialPort) -> None:
        data, arrival = port.read(), now()
        samples, numbers = self._board.decode(data, arrival)
        if len(samples):
            self._heard = arrival
            self._inbox.put(samples, numbers, arrival)
        elif arrival - self._heard > GIVE_UP_AFTER_S:
            raise SourceUnavailable(f"The board on {port.name} stopped sending. Check its switch and its battery.")
        time.sleep(BREATH_S)


class SerialSource:
    def __init__(self, find: Callable[[], str], board: SerialBoard) -> None:
        self._inbox = Inbox()
        self._link = SerialLink(find, board.baud, _Listener(board, self._inbox))

    @property
    def lost(self) -> bool:
        return not self._link.up

    @property
    def problem(self) -> str:
        return str(self._link.failure or "")

    def open(self) -> StreamInfo:
        if failure := self._link.start():
            self._link.close()
            raise failure
        return self._inbox.info

    def read(self) -> Chunk | None:
        try:
            return self._inbox.take()
        except SourceUnavailable:
            self.close()
            raise

    def close(self) -> None:
        self._link.close()
