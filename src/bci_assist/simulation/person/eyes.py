"""Models the simulated person's eyelids and retina. They know nothing of stimuli, and see only light."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from bci_assist.values.eeg import Floats
from bci_assist.values.geometry import Point, Rect

CLOSING_S = 0.08
OPENING_S = 0.16
ORDINARY_S = (0.1, 0.17)
_SHORTEST_GAP_S = 0.5


class Lids:
    """The eyelids, which blink spontaneously and close on request."""

    def __init__(self, blinks_per_minute: float, random: np.random.Generator) -> None:
        self._mean_gap = 60 / blinks_per_minute if blinks_per_minute else np.inf
        self._random = random
        self.onset = self.opening = -np.inf
        self._before = self.onset, self.opening
        self._plan_blink(0.0)

    def close(self, t: float, seconds: float) -> float:
        """Closes the lids, after any blink that is under way, and returns when the closure begins."""
        self._before = self.onset, self.opening
        self.onset = max(t, self.opening + OPENING_S)
        self.opening = self.onset + seconds
        self._plan_blink(self.opening)
        return self.onset

    def closure(self, t: Floats) -> Floats:
        """Returns how far the lids are closed at each time, from 0 (open) to 1 (shut)."""
        if t[0] >= self._next_blink:
            self.close(t[0], self._random.uniform(*ORDINARY_S))
        if t[0] > self.opening + OPENING_S:
            return np.zeros(len(t))
        onset, opening = (
            np.where(t < self.onset, *times) for times in zip(self._before, (self.onset, self.opening), strict=True)
        )
        progress = np.clip(np.minimum((t - onset) / CLOSING_S, 1 - (t - opening) / OPENING_S), 0, 1)
        shut: Floats = 0.5 - 0.5 * np.cos(np.pi * progress)
        return shut

    def _plan_blink(self, after: float) -> None:
        self._next_blink = after + _SHORTEST_GAP_S + self._random.exponential(self._mean_gap - _SHORTEST_GAP_S)


REACH_PX = 200
SPACING_PX = 10
OFFSETS = np.arange(-REACH_PX, REACH_PX + 1, SPACING_PX)
# At 60 cm from a 24-inch screen, a degree is about 38 px. The cortex gives most of its area to the first two.
FOVEA_PX = 55.0
ADAPTATION_S = 0.2
# Brightening and darkening both excite, which gives even harmonics, and a response to a pattern that reverses.
RECTIFIED_SHARE = 0.9

# Beyond the grid only large lights count. A pointer's patch would add under 1 % to what is looked at.
LARGE_PX2 = 15_000

_WEIGHTS = (1 + (OFFSETS[:, np.newaxis] ** 2 + OFFSETS**2) / FOVEA_PX**2) ** -1.5
_WEIGHTS /= _WEIGHTS.sum()
_AT_REACH = _WEIGHTS[0, len(OFFSETS) // 2]


@lru_cache(maxsize=16)
def far_weight(light: Rect, gaze: Point) -> float:
    """Returns the weight of a light's part beyond the grid, where cortical area falls as the distance squared."""
    xs = np.arange(light.x + SPACING_PX / 2, light.right, SPACING_PX) - gaze.x
    ys = np.arange(light.y + SPACING_PX / 2, light.bottom, SPACING_PX)[:, np.newaxis] - gaze.y
    far = np.maximum(np.abs(xs), np.abs(ys)) > REACH_PX + SPACING_PX / 2
    return float(_AT_REACH * (REACH_PX**2 / (xs**2 + ys**2)[far]).sum())


class Retina:
    """Turns the changes of light round the point of gaze into a drive for the visual cortex."""

    def __init__(self) -> None:
        self._adapted: Floats | None = None

    def saccade(self) -> None:
        """Resets the adaptation. Vision is suppressed while the eye jumps, so the new view is no flash."""
        self._adapted = None

    def drive(self, light: Floats, elapsed: float, far: Sequence[tuple[float, float]] = ()) -> float:
        """`light` is relative luminance on the grid of `OFFSETS`, as (y, x). `far` has (luminance, weight) pairs."""
        light, weights = light.ravel(), _WEIGHTS.ravel()
        if far:
            light, weights = np.r_[light, [each for each, _ in far]], np.r_[weights, [each for _, each in far]]
        if self._adapted is None or len(self._adapted) != len(light):
            self._adapted = light.copy()
        change = light - self._adapted
        self._adapted += (1 - math.exp(-elapsed / ADAPTATION_S)) * change
        return float(np.vdot(weights, change + RECTIFIED_SHARE * np.abs(change)))
