"""Electrode drift: a slope on each channel that is too steady to be the eyes' doing.

A high-pass filter would also remove it, but would make a held blink sag. A median slope ignores steps and plateaus.
"""

from operator import add, sub
from typing import NamedTuple

import numpy as np

from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.statistics import FAST_LEAK
from bci_assist.values.eeg import Floats

CLEAR = 1.5  # times the scatter of the slopes
CLEAR_ON_AC = 2.5
HARMLESS = 30 / FRAME_RATE  # µV a frame, on a DC-coupled amplifier
LATELY = 4 * FRAME_RATE
FOLLOWED = 30 * FRAME_RATE  # after drift was last clear, since a wandering level passes through every slope


class Fit(NamedTuple):
    tilt: Floats  # the slopes that are still in past frames
    baseline: Floats
    background: Floats  # the frames about the line that suits them all, by which to judge the noise


class Drift:
    """A channel that shows no clear drift is left exactly as it is."""

    def __init__(self, channels: int) -> None:
        self._slopes = [0.0] * channels  # µV a frame
        self._so_far = [0.0] * channels
        self._followed_until = np.zeros(channels)

    def remove(self, levels: list[float]) -> list[float]:
        """Take the next frame."""
        self._so_far = list(map(add, self._so_far, self._slopes))
        return list(map(sub, levels, self._so_far))

    def measure(self, levels: Floats, now: int, leak: float) -> Fit:
        """Take the latest frames that `remove` gave, and remove what they show from now on."""
        old, fast_leak = np.array(self._slopes), leak >= FAST_LEAK
        if len(levels) < FRAME_RATE:
            return _as_they_are(levels)
        # A step spoils every comparison across it, so the lag is short, unless the amplifier lets no step last.
        slopes = old + _slopes(levels, len(levels) // (2 if fast_leak else 4))
        slope = _median(slopes)
        scatter = _median(np.abs(slopes - slope))
        clear = np.abs(slope) > np.maximum((CLEAR_ON_AC if fast_leak else CLEAR) * scatter, 0 if leak else HARMLESS)
        self._followed_until[clear] = now + FOLLOWED
        followed = now < self._followed_until
        if not (followed.any() or old.any()):
            return _as_they_are(levels)
        # Undoing a fast leak turns any error in the baseline into movement, so there it has to be fresh.
        fresh = levels[-LATELY:] if fast_leak else levels
        new = followed * (old + _median(_slopes(fresh, len(fresh) // 2)) if fast_leak else slope)
        self._slopes = new.tolist()
        whole = tilted(levels, followed * slope - old)
        middle = _median(whole)
        return Fit(new - old, np.where(followed, _median(tilted(fresh, new - old)), middle), whole - middle)


def _as_they_are(levels: Floats) -> Fit:
    middle = _median(levels)
    return Fit(np.zeros(len(middle)), middle, levels - middle)


def tilted(levels: Floats, slopes: Floats) -> Floats:
    """With these slopes taken out, and the last frame where it was."""
    return levels + np.arange(len(levels) - 1, -1, -1)[:, None] * slopes if slopes.any() else levels


def _slopes(levels: Floats, lag: int) -> Floats:
    return (levels[lag::2] - levels[:-lag:2]) / lag


def _median(values: Floats) -> Floats:
    middle: Floats = np.partition(values, len(values) // 2, axis=0)[len(values) // 2]
    return middle
