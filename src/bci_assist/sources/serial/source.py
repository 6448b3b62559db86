"""Reads EEG from any board on a serial port."""

import time
from collections.abc import Callable
from typing import Protocol

from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial.link import SerialLink
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.timing.sample_queue import READ_INTERVAL_S, NumberedSamples, SampleQueue
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo

GIVE_UP_AFTER_S = 2.0


class SerialBoard(Protocol):
    """The protocol of one kind of board."""

    baud: int
    stop_command: bytes

    def handshake(self, port: SerialPort) -> StreamInfo:
        """Starts the stream and describes it, or raises `SourceUnavailable`."""

    def decode(self, data: bytes, arrival: float) -> NumberedSamples:
        """Returns the samples that these bytes complete, in µV, and their numbers since the handshake."""


class _BoardHandler:
    """Queues a board's samples, on the link's thread."""

    def __init__(self, board: SerialBoard, queue: SampleQueue) -> None:
        self.stop_command, self._board, self._queue = board.stop_command, board, queue

    def handshake(self, port: SerialPort) -> None:
        self._queue.begin(self._board.handshake(port))
        self._received = now()

    def step(self, port: SerialPort) -> None:
        data, arrival = port.read(), now()
        samples, numbers = self._board.decode(data, arrival)
        if len(samples):
            self._received = arrival
            self._queue.put(samples, numbers, arrival)
        elif arrival - self._received > GIVE_UP_AFTER_S:
            raise SourceUnavailable(f"The board on {port.name} stopped sending. Check its switch and its battery.")
        time.sleep(READ_INTERVAL_S)


class SerialSource:
    """A source that reads `board` on the port that `find` names, and reconnects by itself."""

    def __init__(self, find: Callable[[], str], board: SerialBoard) -> None:
        self._queue = SampleQueue()
        self._link = SerialLink(find, board.baud, _BoardHandler(board, self._queue))

    @property
    def lost(self) -> bool:
        return not self._link.up

    @property
    def problem(self) -> str:
        return str(self._link.failure or "")

    def open(self) -> StreamInfo:
        self._link.begin()
        if failure := self._link.wait():
            self._link.close()
            raise failure
        return self._queue.info

    def read(self) -> Chunk | None:
        try:
            return self._queue.take()
        except SourceUnavailable:
            self.close()
            raise

    def close(self) -> None:
        self._link.close()
