"""Passes samples from the thread that reads a board to the main loop, which must never wait."""

from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci_assist.sources.protocol import BACKLOG_S, SourceUnavailable
from bci_assist.sources.timing.timeline import Timeline
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

READ_INTERVAL_S = 0.008  # between reads, so that a fast board does not wake the thread for every sample

NumberedSamples = tuple[Floats, NDArray[np.int64]]


class _Batch(NamedTuple):
    connection: int
    arrival: float
    samples: Floats
    numbers: NDArray[np.int64]


class SampleQueue:
    """A queue that drops stale samples. One thread calls `begin` and `put`, and another calls `take`."""

    info: StreamInfo

    def __init__(self) -> None:
        self._batches: deque[_Batch] = deque(maxlen=round(BACKLOG_S / READ_INTERVAL_S))
        self._connections, self._taken_from, self._changed = 0, 1, False

    def begin(self, info: StreamInfo) -> None:
        """Notes a new connection, whose sample numbers start again."""
        if not self._connections:
            self.info, self._timeline = info, Timeline(info.rate)
        self._changed |= info != self.info
        self._connections += 1

    def put(self, samples: Floats, numbers: NDArray[np.int64], arrival: float) -> None:
        if not self._changed:
            self._batches.append(_Batch(self._connections, arrival, samples, numbers))

    def take(self) -> Chunk | None:
        if self._changed:
            raise SourceUnavailable(
                "The board came back with other channels or another rate, and is being opened afresh."
            )
        batches = [self._batches.popleft() for _ in range(len(self._batches))]
        # Half the limit, since samples may also have been delayed before they arrived.
        if not (batches := [batch for batch in batches if now() - batch.arrival < BACKLOG_S / 2]):
            return None
        last = batches[-1]
        if last.connection != self._taken_from:
            self._taken_from = last.connection
            self._timeline.reconnected()
        batches = [batch for batch in batches if batch.connection == last.connection]
        samples = np.concatenate([batch.samples for batch in batches])
        return self._timeline.place(samples, last.arrival, numbers=np.concatenate([each.numbers for each in batches]))
