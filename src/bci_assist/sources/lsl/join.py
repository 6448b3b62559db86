"""Adds the channels of an EOG stream to those of an EEG stream."""

import math
from collections import deque

import numpy as np

from bci_assist.sources.protocol import BACKLOG_S
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

WAIT_S = 0.35  # how long the EEG waits for the EOG of the same moment
MOST_LAG_S = 0.2  # any further constant lag of the EOG stays uncorrected, or steering would have to wait for it
# Missing EOG is extended this long, so that the decoders see a fault. A shorter gap could look like closed eyes.
HOLE_S = 0.3
SLEW = 0.05  # seconds per second: alignment changes this slowly, so that it cannot stretch a blink into a held one
JUMP_S = 0.3
_KEPT_S = 3.0


class EogJoiner:
    """Aligns and resamples the EOG to the EEG. Missing EOG is NaN, which the decoders take for a faulty electrode."""

    def __init__(self, eeg: StreamInfo, eog: StreamInfo) -> None:
        self.info = StreamInfo(eeg.rate, eeg.labels + eog.labels)
        self._rate, self._eog_rate = eeg.rate, eog.rate
        self._waiting: deque[tuple[Chunk, float]] = deque()
        self._eog = Chunk(0, np.empty((0, len(eog.labels))))
        self._eog_zero: float | None = None  # the local clock at the EOG's sample 0
        self._eog_received = -math.inf
        self._skew: float | None = None  # seconds on the EOG's time line, at the EEG's sample 0
        self._hole_until = 0
        self._done_to = -1

    def feed(self, eeg: Chunk | None, eog: Chunk | None, clock: float, lag: float = 0.0) -> Chunk | None:
        """Returns the joined samples that are ready. `lag` is how much longer the EOG takes to arrive than the EEG."""
        if eog:
            self._keep(eog, clock, max(-MOST_LAG_S, min(lag, MOST_LAG_S)))
        while self._waiting and clock - self._waiting[0][1] > BACKLOG_S:
            self._waiting.popleft()
        if eeg:
            self._waiting.append((eeg, clock))
        parts: list[Chunk] = []
        while self._waiting and (not parts or parts[-1].end == self._waiting[0][0].start):
            if (part := self._next(clock)) is None:
                break
            parts.append(part)
        return Chunk(parts[0].start, np.vstack([part.samples for part in parts]), parts[0].clock) if parts else None

    def _keep(self, chunk: Chunk, clock: float, lag: float) -> None:
        most = round(_KEPT_S * self._eog_rate)
        hole = np.full((min(chunk.start - self._eog.end, most), chunk.samples.shape[1]), np.nan)
        kept = np.vstack([self._eog.samples, hole, chunk.samples])[-most:]
        self._eog, self._eog_received = Chunk(chunk.end - len(kept), kept), clock
        self._eog_zero = (chunk.clock or 0.0) - chunk.start / self._eog_rate - lag

    def _next(self, clock: float) -> Chunk | None:
        chunk, came = self._waiting[0]
        numbers = np.arange(chunk.start, chunk.end)
        eog = np.full((len(numbers), self._eog.samples.shape[1]), np.nan)
        if self._eog_zero is not None:
            skew, jumps = self._aligned(chunk, self._eog_zero)
            places = (numbers / self._rate + skew) * self._eog_rate
            if places[-1] > self._eog.end - 1 and clock - min(came, self._eog_received) < WAIT_S:
                return None
            self._skew, eog = skew, self._at(places)
            if jumps:
                eog[0] = np.nan
        self._waiting.popleft()
        holes = np.where(np.isnan(eog).all(axis=1), numbers + round(HOLE_S * self._rate), 0)
        until = np.maximum.accumulate(np.maximum(holes, self._hole_until))
        eog[numbers < until] = np.nan
        self._hole_until, self._done_to = int(until[-1]), chunk.end
        return Chunk(chunk.start, np.hstack([chunk.samples, eog]), chunk.clock)

    def _aligned(self, chunk: Chunk, eog_zero: float) -> tuple[float, bool]:
        """Returns the skew for this chunk, and whether it jumps so far that the EOG is discontinuous."""
        wanted = (chunk.clock or 0.0) - chunk.start / self._rate - eog_zero
        if self._skew is None or chunk.start != self._done_to or chunk.start < self._hole_until:
            return wanted, False
        if abs(wanted - self._skew) > JUMP_S:
            return wanted, True
        most = SLEW * len(chunk.samples) / self._rate
        return self._skew + max(-most, min(wanted - self._skew, most)), False

    def _at(self, places: Floats) -> Floats:
        """Interpolates the EOG. A faster one is averaged over each EEG sample, to limit aliasing."""
        spread = places[:, np.newaxis] - np.arange(max(1, round(self._eog_rate / self._rate)))
        numbers = np.arange(self._eog.start, self._eog.end)
        columns = (np.interp(spread, numbers, column, np.nan, np.nan) for column in self._eog.samples.T)
        return np.column_stack([column.mean(axis=1) for column in columns])
