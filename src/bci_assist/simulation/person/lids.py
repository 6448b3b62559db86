"""The simulated person's eyelids."""

import numpy as np

from bci_assist.values.eeg import Floats

CLOSING_S = 0.08
OPENING_S = 0.16
ORDINARY_S = (0.1, 0.17)
_SHORTEST_GAP_S = 0.5


class Lids:
    def __init__(self, blinks_per_minute: float, random: np.random.Generator) -> None:
        self._mean_gap = 60 / blinks_per_minute if blinks_per_minute else np.inf
        self._random = random
        self.onset = self.opening = -np.inf
        self._before = self.onset, self.opening
        self._plan_blink(0.0)

    def close(self, t: float, seconds: float) -> float:
        """Returns when the closure begins, which is after any blink that is under way."""
        self._before = self.onset, self.opening
        self.onset = max(t, self.opening + OPENING_S)
        self.opening = self.onset + seconds
        self._plan_blink(self.opening)
        return self.onset

    def closure(self, t: Floats) -> Floats:
        """From 0, open, to 1, shut."""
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
