"""One XDF stream of electrodes, and reading it at another's moments."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bci_assist.recordings.xdf.file import Stream, XdfFile
from bci_assist.values.eeg import Floats


@dataclass(frozen=True, eq=False)
class Signal:
    file: XdfFile
    stream: Stream
    columns: list[int]
    rows: NDArray[np.int64]  # some of its samples
    times: Floats  # when those were taken, on the recorder's clock
    missing: list[tuple[int, int]]

    def pieces(self) -> Iterator[Floats]:
        scales = [self.stream.channels[column].microvolts for column in self.columns]
        return (piece[:, self.columns] * scales for piece in self.file.pieces(self.stream))


class Follower:
    def __init__(self, signal: Signal) -> None:
        self._signal, self._pieces = signal, signal.pieces()
        self._held: Floats = np.empty((0, len(signal.columns)))
        self._first = 0
        self._resumed = [row for row, _ in signal.missing]

    def at(self, times: Floats) -> Floats:
        """Its values at these rising times. NaN where it was not running."""
        signal, slack = self._signal, 1 / self._signal.stream.rate
        rows = np.interp(times, signal.times, signal.rows)
        while self._first + len(self._held) <= rows[-1] + 1 and (piece := next(self._pieces, None)) is not None:
            passed = min(len(self._held), max(0, int(rows[0]) - self._first))
            self._held, self._first = np.concatenate([self._held[passed:], piece]), self._first + passed
        held_rows = self._first + np.arange(len(self._held))
        values = np.column_stack([np.interp(rows, held_rows, channel) for channel in self._held.T])
        paused = np.isin(np.ceil(rows), self._resumed) & (rows % 1 > 0)
        values[paused | (times < signal.times[0] - slack) | (times > signal.times[-1] + slack)] = np.nan
        return values
