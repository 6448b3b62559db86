"""Keeps the last seconds of every channel, removes their drift, and mixes them into one trace of the lids."""

from collections import deque
from operator import add, mul, sub
from typing import NamedTuple

import numpy as np

from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.statistics import FAST_LEAK, BlinkStatistics
from bci_assist.values.eeg import Floats

CLEAR = 1.5  # times the scatter of the slopes
CLEAR_ON_AC = 2.5
HARMLESS = 30 / FRAME_RATE  # µV a frame, on a DC-coupled amplifier
RECENT = 4 * FRAME_RATE
FOLLOWED = 30 * FRAME_RATE  # after drift was last clear, since a wandering level passes through every slope

KEPT = 8 * FRAME_RATE
SPAN = 6  # frames over which movement is measured: one alpha cycle, which so cancels
REVIEW_EVERY = FRAME_RATE
SETTLING = 5  # frames in which the mains notches still ring
RECOVERY = FRAME_RATE  # a channel is left out for this long after it was frozen
QUIET_SHARE, QUIET_SIGMAS = 0.35, 0.454  # a low quantile of a normal's size: blinks can fill half the time


class DriftFit(NamedTuple):
    tilt: Floats  # the slopes that are still in past frames
    baseline: Floats
    background: Floats  # the frames about the line that suits them all, by which to judge the noise


class DriftRemover:
    """Removes electrode drift, which is a slope too steady to be the eyes' doing. Other channels stay as they are.

    A high-pass filter would make a held blink sag, whereas a median slope ignores steps and plateaus.
    """

    def __init__(self, channels: int) -> None:
        self._slopes = [0.0] * channels  # µV a frame
        self._so_far = [0.0] * channels
        self._followed_until = np.zeros(channels)

    def remove(self, levels: list[float]) -> list[float]:
        """Returns the next frame without its drift."""
        self._so_far = list(map(add, self._so_far, self._slopes))
        return list(map(sub, levels, self._so_far))

    def measure(self, levels: Floats, now: int, leak: float) -> DriftFit:
        """Measures the drift in the latest frames that `remove` gave, and removes it from now on."""
        old, fast_leak = np.array(self._slopes), leak >= FAST_LEAK
        if len(levels) < FRAME_RATE:
            return _as_they_are(levels)
        # A step spoils every comparison across it, so the lag is short, unless the amplifier lets no step last.
        slopes = old + _slopes(levels, len(levels) // (2 if fast_leak else 4))
        slope = _quantile(slopes)
        scatter = _quantile(np.abs(slopes - slope))
        clear = np.abs(slope) > np.maximum((CLEAR_ON_AC if fast_leak else CLEAR) * scatter, 0 if leak else HARMLESS)
        self._followed_until[clear] = now + FOLLOWED
        followed = now < self._followed_until
        if not (followed.any() or old.any()):
            return _as_they_are(levels)
        # Undoing a fast leak turns any error in the baseline into movement, so there it has to be fresh.
        fresh = levels[-RECENT:] if fast_leak else levels
        new = followed * (old + _quantile(_slopes(fresh, len(fresh) // 2)) if fast_leak else slope)
        self._slopes = new.tolist()
        whole = tilted(levels, followed * slope - old)
        middle = _quantile(whole)
        return DriftFit(new - old, np.where(followed, _quantile(tilted(fresh, new - old)), middle), whole - middle)


def _as_they_are(levels: Floats) -> DriftFit:
    middle = _quantile(levels)
    return DriftFit(np.zeros(len(middle)), middle, levels - middle)


def tilted(levels: Floats, slopes: Floats) -> Floats:
    """Returns the levels with these slopes taken out, and the last frame where it was."""
    return levels + np.arange(len(levels) - 1, -1, -1)[:, None] * slopes if slopes.any() else levels


def _slopes(levels: Floats, lag: int) -> Floats:
    return (levels[lag::2] - levels[:-lag:2]) / lag


class LidTrace:
    """The mix of channels that rises as the lids close, in µV. Frames count from 0, and `now` is the newest."""

    def __init__(self, stats: BlinkStatistics) -> None:
        channels = len(stats.guess)
        self._stats = stats
        self._drift = DriftRemover(channels)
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
            self._good_from[frozen] = self.now + RECOVERY // 2
            self._usable_from[frozen] = self.now + RECOVERY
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
        if not self._stats.leak:
            return new - old
        area = sum(self._recent) - (new + old) / 2 - SPAN * self._rest_level
        return new - old + self._stats.leak * area / FRAME_RATE

    def levels(self, first: int, last: int) -> Floats:
        return self._levels[max(first - self.oldest, 0) : last + 1 - self.oldest]

    def lids(self, first: int, last: int, leak: float) -> Floats:
        """Returns each channel as a DC-coupled amplifier would have shown it, apart from an offset."""
        return undo_leak(self.levels(first, last) - self.baseline, leak)

    def lid_level(self, first: int, before: Floats) -> float:
        """Returns how far the lids have moved since frame `first`, when the channels stood at `before`."""
        level = sum(self._recent) / len(self._recent) - float(before @ self.weights)
        if not self._stats.leak:
            return level
        mixed = self.levels(first, self.now - SPAN // 2) @ self.weights
        return level + self._stats.leak * (float(mixed.sum()) - len(mixed) * self._rest_level) / FRAME_RATE

    def noise_before(self, frame: int) -> float:
        """Returns `noise` for one second alone, since a sudden disturbance takes several to show in that."""
        if frame - FRAME_RATE < self.oldest:
            return self.noise
        lids = self.lids(frame - FRAME_RATE, frame, self._stats.leak) @ self.weights
        return float(quiet_sigma(lids[SPAN:] - lids[:-SPAN]))

    def muscle(self, first: int, last: int) -> float:
        rows = self._muscle[max(first - self.oldest, 0) : last + 1 - self.oldest]
        return float(rows.mean(axis=0) @ np.abs(self.weights))

    def review(self) -> None:
        """Measures the background again and chooses the mix."""
        live = self._usable_from <= self.now
        self.alive = bool(live.any())
        if not self.alive:
            self.weights = np.zeros(len(live))
            return
        first = max(int(self._good_from[live].max()), self.now + 1 - KEPT)
        background = self._level_out(first)
        levels = self.levels(first, self.now)
        changes = levels[SPAN:] - levels[:-SPAN]
        self.weights = self._stats.weights(quiet_sigma(changes), live.astype(float))
        self.blink_size = float(self._stats.pattern @ self.weights)
        lids = undo_leak(background @ self.weights, self._stats.leak)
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
        """Measures the drift and the baseline again, and tilts the past to match. Returns the background."""
        levels = self.levels(first, self.now)
        tilt, self.baseline, background = self._drift.measure(levels, self.now, self._stats.leak)
        kept = self.levels(self.oldest, self.now)
        kept[:] = tilted(kept, tilt)
        return background


def undo_leak(levels: Floats, leak: float) -> Floats:
    """Inverts a first-order high-pass filter. `levels` are frames, measured from where that filter rests."""
    undone: Floats = levels + (levels.cumsum(axis=0) - levels / 2) * (leak / FRAME_RATE)
    return undone


def quiet_sigma(values: Floats) -> Floats:
    """Returns a robust standard deviation of each column about zero, which blinks hardly raise."""
    return _quantile(np.abs(values) / QUIET_SIGMAS, QUIET_SHARE)


def _quantile(values: Floats, share: float = 0.5) -> Floats:
    rank = int(share * len(values))
    found: Floats = np.partition(values, rank, axis=0)[rank]
    return found
