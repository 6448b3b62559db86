"""Places a device's samples on the local timeline, at the rate that it states, whatever its true rate is."""

import numpy as np
from numpy.typing import NDArray

from bci_assist.signals.resampling import Resampler
from bci_assist.sources.protocol import BACKLOG_S
from bci_assist.sources.timing.clock_fit import ClockFit
from bci_assist.values.eeg import Chunk, Floats

# A shorter loss is interpolated, so that the decoders keep their evidence. A longer one could hide a blink.
BRIDGED_S = 0.14
# A backlog drains at once. Samples that go on seeming old mean that some were lost without a trace.
STALE_FOR_S = 1.0
DRAINS_AT = 1.5  # times real time: no amplifier is faster
WINDOW_S, MEMORY_S = 0.6, 10.0  # how long the timestamps' jitter is measured over, and remembered
# Until the stamps have shown how steady they are, only a gap this long is believed.
SURE_GAP_S, LEARNING_S = 0.3, 1.5


class Timeline:
    """Turns samples into chunks: corrects clock drift, bridges short losses, and drops samples that are too old."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._clock_fit = ClockFit(rate)
        self._next = 0
        self._surplus_s = self._arrived = 0.0
        self._ended_at: float | None = None  # the local time of the sample numbered `_next`
        self.reconnected()

    @property
    def true_rate(self) -> float:
        return 1 / self._clock_fit.period

    def reconnected(self) -> None:
        """Notes that the device's sample numbers and timestamps start again."""
        self._numbering = TimestampNumbering()
        self._clock_fit.forget_origin()
        self._last: tuple[int, Floats] | None = None
        self._stale_since: float | None = None

    def place(
        self,
        samples: Floats,
        arrival: float,
        *,
        numbers: NDArray[np.int64] | None = None,
        stamps: Floats | None = None,
    ) -> Chunk | None:
        """Returns these samples as a chunk, if any are usable. `arrival` is the local time when the last one came.

        Losses show in `numbers`, the device's rising count of its samples, or else in `stamps`, which are seconds on
        any clock. Without either they only lower the rate.
        """
        if not len(samples):
            return None
        if numbers is None:
            numbers = self._numbering.count(len(samples), stamps, self._clock_fit.period)
        if self._is_too_fast(len(samples), arrival) or self._is_backlog(int(numbers[-1]), arrival):
            return None
        self._clock_fit.note(int(numbers[-1]), arrival)
        fresh_s = max(0.0, BACKLOG_S - self._clock_fit.lateness(int(numbers[-1]), arrival))
        samples, first = self._unbroken(samples, numbers, fresh_s)
        position = first + self._resampler.position
        if not len(samples := self._resampler.feed(samples, self._clock_fit.step)):
            return None
        chunk = Chunk(self._next, samples, self._clock_fit.time_of(position))
        self._next, self._ended_at = chunk.end, self._clock_fit.time_of(position) + len(samples) / self._rate
        return chunk

    def _is_too_fast(self, count: int, arrival: float) -> bool:
        """Whether samples come faster than real time: the only sign of a backlog that is stamped as it is sent."""
        self._surplus_s, self._arrived = max(0.0, self._surplus_s - DRAINS_AT * (arrival - self._arrived)), arrival
        if too_fast := self._surplus_s > BACKLOG_S:
            self._clock_fit.forget_origin()
            self._last = None
        self._surplus_s = min(self._surplus_s + count / self._rate, 1.2 * BACKLOG_S)
        return too_fast

    def _is_backlog(self, number: int, arrival: float) -> bool:
        if self._clock_fit.lateness(number, arrival) > BACKLOG_S:
            self._stale_since = self._stale_since or arrival
            if arrival - self._stale_since < STALE_FOR_S:
                return True
            self._clock_fit.forget_origin()
            self._last = None
        self._stale_since = None
        return False

    def _unbroken(self, samples: Floats, numbers: NDArray[np.int64], fresh_s: float) -> tuple[Floats, int]:
        """Returns the last fresh stretch with no long gap, its short gaps interpolated, and its first number."""
        if self._last:
            samples, numbers = np.vstack([self._last[1], samples]), np.r_[self._last[0], numbers]
        steps = np.diff(numbers)
        breaks = np.flatnonzero((steps < 1) | (steps > 1 + BRIDGED_S * self._rate)) + 1
        begin = int(breaks[-1]) if len(breaks) else 0
        begin += int(np.searchsorted(numbers[begin:], numbers[-1] - fresh_s * self._rate))
        goes_on = bool(self._last) and not begin
        samples, numbers = samples[begin:], numbers[begin:]
        self._last = int(numbers[-1]), samples[-1:]
        if numbers[-1] - numbers[0] >= len(numbers):
            every = np.arange(numbers[0], numbers[-1] + 1)
            samples = np.column_stack([np.interp(every, numbers, channel) for channel in samples.T])
        if not goes_on:
            self._resampler = Resampler()
            if self._ended_at is not None:
                self._next += max(1, round((self._clock_fit.time_of(numbers[0]) - self._ended_at) * self._rate))
        return samples[goes_on:], int(numbers[0]) + goes_on


class TimestampNumbering:
    """Detects lost samples from timestamps, which many programs take on arrival, in bursts.

    A loss only makes timestamps run ahead of the count. How far they fall back is jitter; a loss is well beyond that.
    """

    def __init__(self) -> None:
        self._next = self._seen = 0
        self._recent: Floats = np.empty(0)
        self._jitter = 0.0

    def count(self, length: int, stamps: Floats | None, period: float) -> NDArray[np.int64]:
        lost = np.zeros(length, np.int64) if stamps is None else self._lost_before(stamps, period)
        numbers: NDArray[np.int64] = self._next + np.arange(length) + lost.cumsum()
        self._next = int(numbers[-1]) + 1
        return numbers

    def _lost_before(self, stamps: Floats, period: float) -> NDArray[np.int64]:
        joined = np.r_[self._recent if self._seen else stamps[0] - period, stamps]
        self._recent, self._seen = joined[-max(2, round(WINDOW_S / period)) :], self._seen + len(stamps)
        ahead = np.nan_to_num(joined - joined[0], posinf=0.0, neginf=0.0) - period * np.arange(len(joined))
        fall = min(float((np.maximum.accumulate(ahead) - ahead).max()), WINDOW_S)
        self._jitter = max(fall, self._jitter * np.exp(-len(stamps) * period / MEMORY_S))
        least = max(period / 2 + 2.5 * self._jitter, SURE_GAP_S if self._seen * period < LEARNING_S else 0.0)
        jumps = np.diff(ahead)[-len(stamps) :].clip(0, 1e9)
        return np.where(jumps > least, np.round(jumps / period), 0).astype(np.int64)
