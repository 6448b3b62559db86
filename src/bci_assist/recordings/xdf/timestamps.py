"""Places the samples of XDF streams in time, keeping the timestamps of only a few samples, the anchors."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bci_assist.recordings.xdf.file import XdfFile, XdfStream
from bci_assist.values.eeg import Floats

# Wireless delivery is late by less than this, and catches up.
SHORTEST_PAUSE_S = 0.25
_REMEMBERED_S = 2.0
_LONGEST_BACKLOG_S = 30.0
_ANCHORS_PER_S = 10
_NONE: Floats = np.empty(0)


class TimestampScanner:
    """Picks anchors and finds pauses. It times a pause from earlier stamps alone, so cutting the file moves none."""

    def __init__(self, rate: float, total: int) -> None:
        self._rate, self._total = rate, total
        self._waiting = array("d")
        self.rows = 0
        self._lags: Floats = np.empty(0)
        self._jumps: list[tuple[int, float]] = []
        self._anchors: list[NDArray[np.int64]] = []
        self._stamps: list[Floats] = []

    def feed(self, stamps: Floats) -> Floats:
        """Returns the timestamps of the new anchors, which pyxdf then converts to the recorder's clock."""
        self._waiting.extend(stamps.tolist())
        if len(self._waiting) < max(1, min(self._rate, self._total - self.rows)):
            return _NONE  # a writer may give each sample a chunk of its own
        stamps, self._waiting = np.array(self._waiting), array("d")
        if not np.isfinite(stamps).all():
            raise ValueError("a time stamp is no number")
        rows = self.rows + np.arange(len(stamps))
        lags = np.concatenate([self._lags, stamps - rows / self._rate])
        keep = rows % max(1, round(self._rate / _ANCHORS_PER_S)) == 0
        keep[[0, -1]] = True
        memory, since = max(2, round(_REMEMBERED_S * self._rate)), 0
        steps = np.diff(lags)
        for i in np.flatnonzero(np.abs(steps) > SHORTEST_PAUSE_S) + 1:
            if (at := i - len(self._lags)) < 0:
                continue
            # Samples stamped on arrival come in bursts, and each burst begins as late as the one before.
            jump = lags[i] - lags[max(since, i - memory) : i].max()
            is_jump = jump > max(SHORTEST_PAUSE_S, 2 / self._rate) or steps[i - 1] < -_REMEMBERED_S
            if is_jump and (rows[at] >= self._rate or abs(jump) > _REMEMBERED_S):  # the first burst has none before it
                self._jumps.append((int(rows[at]), float(jump)))
                keep[max(0, at - 1) : at + 1] = True
                since = int(i) if jump < 0 else since
        self._lags, self.rows = lags[since:][-memory:], self.rows + len(stamps)
        self._anchors.append(rows[keep])
        self._stamps.append(stamps[keep])
        return self._stamps[-1]

    def finish(self, synced: Floats) -> tuple[NDArray[np.int64], Floats, list[tuple[int, int]]]:
        """Returns the anchors' rows and rising times, and each row after a pause with the samples it lacks."""
        rows, stamps = np.concatenate(self._anchors), np.concatenate(self._stamps)
        corrections, lags, missing = synced - stamps, stamps - rows / self._rate, []
        for (row, jump), (following, _) in pairwise([*self._jumps, (self.rows, 0.0)]):
            at, until = np.searchsorted(rows, [row, min(following, row + (jump + 1) * self._rate)])
            if 0 < jump < _LONGEST_BACKLOG_S and lags[at:until].min() < lags[at - 1] + SHORTEST_PAUSE_S / 2:
                continue  # the samples were only delayed, and are soon on time again
            reset = corrections[at] - corrections[at - 1]  # the sender was restarted, and its clock with it
            missing.append((row, max(1, round((jump + (reset if abs(reset) > 1 else 0)) * self._rate))))
        return rows, np.maximum.accumulate(synced), missing


@dataclass(frozen=True, eq=False)
class TimedStream:
    """A stream of electrodes, with its anchors and pauses."""

    file: XdfFile
    stream: XdfStream
    columns: list[int]
    rows: NDArray[np.int64]  # the anchors
    times: Floats  # when those were taken, on the recorder's clock
    missing: list[tuple[int, int]]

    def pieces(self) -> Iterator[Floats]:
        scales = [self.stream.channels[column].microvolts for column in self.columns]
        return (piece[:, self.columns] * scales for piece in self.file.pieces(self.stream))


class StreamInterpolator:
    """Reads one stream at the sample times of another."""

    def __init__(self, signal: TimedStream) -> None:
        self._signal, self._pieces = signal, signal.pieces()
        self._held: Floats = np.empty((0, len(signal.columns)))
        self._first = 0
        self._resumed = [row for row, _ in signal.missing]

    def at(self, times: Floats) -> Floats:
        """Returns the values at these rising times, and NaN where the stream was not running."""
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
