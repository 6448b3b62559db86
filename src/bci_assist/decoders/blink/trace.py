"""The last seconds of every channel, and their mix: one trace that rises as the lids close."""

from collections import deque
from operator import mul

import numpy as np

from bci_assist.decoders.blink.drift import Drift, tilted
from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.statistics import BlinkStatistics
from bci_assist.values.eeg import Floats

KEPT = 8 * FRAME_RATE
SPAN = 6  # frames over which movement is measured: one alpha cycle, which so cancels
REVIEW_EVERY = FRAME_RATE
SETTLING = 5  # frames in which the mains notches still ring
THAWING = FRAME_RATE  # a channel is left out for this long after it was frozen
QUIET_SHARE, QUIET_SIGMAS = 0.35, 0.454  # a low quantile of a normal's size: blinks can fill half the time


class Trace:
    """Frames are numbered from 0, and `now` is the newest."""

    def __init__(self, habits: BlinkStatistics) -> None:
        channels = len(habits.guess)
        self._habits = habits
        self._drift = Drift(channels)
        self._levels = np.zeros((2 * KEPT, channels))
        self._muscle = np.zeros((2 * KEPT, channels))
        self.oldest = 0  # the first frame still kept
        self._good_from = np.full(channels, SETTLING)
        self._usable_from = np.full(channels, SETTLING + SPAN + 2)
        self._recent: deque[float] = deque(maxlen=SPAN + 1)
        self._mix: list[float] = []
        self._rest_level = 0.0
        self.now = -1
        self.alive = False
        self.weights: Floats = np.zeros(channels)
        self.baseline: Floats = np.zeros(channels)
        self.noise = 0.0  # of `movement`
        self.blink_noise = 0.0  # the same, but a run of blinks cannot raise it and so hide itself
        self.blinking_until = -1
        self.raw_noise = 0.0  # of `change`
        self.usual_muscle = 0.0
        self.blink_size = 0.0

    def add(self, levels: list[float], muscle: list[float], frozen: list[bool]) -> None:
        self.now += 1
        levels = self._drift.remove(levels)
        if self.now - self.oldest == 2 * KEPT:
            self._levels[:KEPT], self._muscle[:KEPT] = self._levels[KEPT:], self._muscle[KEPT:]
            self.oldest += KEPT
        self._levels[self.now - self.oldest] = levels
        self._muscle[self.now - self.oldest] = muscle
        due = self.now % (REVIEW_EVERY if self.now > 2 * FRAME_RATE else SPAN + 1) == 0
        if any(frozen):
            self._good_from[frozen] = self.now + THAWING // 2
            self._usable_from[frozen] = self.now + THAWING
            due = due or bool(self.weights[frozen].any())
        if due:
            self.review()
        elif self.alive:
            self._recent.append(sum(map(mul, self._mix, levels)))

    @property
    def level(self) -> float:
        return self._recent[-1]

    @property
    def change(self) -> float:
        """How far the trace moved in the last `SPAN` frames."""
        return self._recent[-1] - self._recent[0]

    @property
    def movement(self) -> float:
        """How far the lids moved in the last `SPAN` frames, with the amplifier's leak undone."""
        new, old = self._recent[-1], self._recent[0]
        if not self._habits.leak:
            return new - old
        area = sum(self._recent) - (new + old) / 2 - SPAN * self._rest_level
        return new - old + self._habits.leak * area / FRAME_RATE

    def levels(self, first: int, last: int) -> Floats:
        return self._levels[max(first - self.oldest, 0) : last + 1 - self.oldest]

    def lids(self, first: int, last: int, leak: float) -> Floats:
        """Each channel as a DC-coupled amplifier would have shown it, apart from an offset."""
        return undo_leak(self.levels(first, last) - self.baseline, leak)

    def lid_level(self, first: int, before: Floats) -> float:
        """How far the lids are now from where they were at frame `first`, when the channels stood at `before`."""
        level = sum(self._recent) / len(self._recent) - float(before @ self.weights)
        if not self._habits.leak:
            return level
        mixed = self.levels(first, self.now - SPAN // 2) @ self.weights
        return level + self._habits.leak * (float(mixed.sum()) - len(mixed) * self._rest_level) / FRAME_RATE

    def noise_before(self, frame: int) -> float:
        """Like `noise`, but of one second alone: a sudden disturbance takes several to show in that."""
        if frame - FRAME_RATE < self.oldest:
            return self.noise
        lids = self.lids(frame - FRAME_RATE, frame, self._habits.leak) @ self.weights
        return float(quiet_sigma(lids[SPAN:] - lids[:-SPAN]))

    def muscle(self, first: int, last: int) -> float:
        rows = self._muscle[max(first - self.oldest, 0) : last + 1 - self.oldest]
        return float(rows.mean(axis=0) @ np.abs(self.weights))

    def review(self) -> None:
        """Measure the background again and choose the mix."""
        live = self._usable_from <= self.now
        self.alive = bool(live.any())
        if not self.alive:
            self.weights = np.zeros(len(live))
            return
        first = max(int(self._good_from[live].max()), self.now + 1 - KEPT)
        background = self._level_out(first)
        levels = self.levels(first, self.now)
        changes = levels[SPAN:] - levels[:-SPAN]
        self.weights = self._habits.weights(quiet_sigma(changes), live.astype(float))
        self.blink_size = float(self._habits.pattern @ self.weights)
        lids = undo_leak(background @ self.weights, self._habits.leak)
        noises = np.array([quiet_sigma(lids[SPAN:] - lids[:-SPAN]), quiet_sigma(changes @ self.weights)])
        if len(levels) < FRAME_RATE:  # so short a stretch may be all gesture, or quiet by chance
            noises = noises.clip(self.blink_size / 12, self.blink_size / 8)
        self.noise, self.raw_noise = noises.tolist()
        self.blink_noise = min(self.noise, self.blink_noise) if self.now < self.blinking_until else self.noise
        muscle = self._muscle[first - self.oldest : self.now + 1 - self.oldest]
        self.usual_muscle = float(_quantile(muscle @ np.abs(self.weights), QUIET_SHARE))
        self._mix = self.weights.tolist()
        self._rest_level = float(self.baseline @ self.weights)
        self._recent.extend((levels[-SPAN - 1 :] @ self.weights).tolist())

    def _level_out(self, first: int) -> Floats:
        """Measure the drift and the baseline again, and tilt the past to match. Gives the background."""
        levels = self.levels(first, self.now)
        tilt, self.baseline, background = self._drift.measure(levels, self.now, self._habits.leak)
        kept = self.levels(self.oldest, self.now)
        kept[:] = tilted(kept, tilt)
        return background


def undo_leak(levels: Floats, leak: float) -> Floats:
    """Invert a first-order high-pass filter. `levels` are frames, measured from where that filter rests."""
    undone: Floats = levels + (levels.cumsum(axis=0) - levels / 2) * (leak / FRAME_RATE)
    return undone


def quiet_sigma(values: Floats) -> Floats:
    """The standard deviation of each column's noise about zero, which blinks hardly raise."""
    return _quantile(np.abs(values) / QUIET_SIGMAS, QUIET_SHARE)


def _quantile(values: Floats, share: float) -> Floats:
    rank = int(share * len(values))
    found: Floats = np.partition(values, rank, axis=0)[rank]
    return found
