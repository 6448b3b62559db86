"""How long after a highlight this person blinks: a grid of hypotheses, which every sure choice narrows."""

import numpy as np

from bci_assist.values.eeg import Floats
from bci_assist.values.intents import ReactionTime

_MEANS, _JITTERS = np.arange(0.15, 1.01, 0.03), np.array([0.04, 0.065, 0.1, 0.15])
MEANS, JITTERS = (grid.ravel() for grid in np.meshgrid(_MEANS, _JITTERS))
# A blink later than this is no answer.
DEADLINES = MEANS + 2.5 * JITTERS
STRAGGLING_SHARE = 0.1
# People tire, and an amplifier's delay can change.
FORGETTING = 0.02


class Reaction:
    def __init__(self, calibrated: ReactionTime | None) -> None:
        self._prior = _bell(ReactionTime(), 0.3, 0.6)
        if calibrated:
            self._prior = 0.9 * _bell(calibrated, 0.1, 0.3) + 0.1 * self._prior
        self.weights = self._prior

    def learn(self, posterior: Floats) -> None:
        self.weights = (1 - FORGETTING) * posterior / posterior.sum() + FORGETTING * self._prior


def density(delay: float) -> Floats:
    """Of a blink this long after the highlight, under each hypothesis."""
    near, far = (np.exp(-0.5 * ((delay - MEANS) / spread) ** 2) / spread for spread in (JITTERS, 2.5 * JITTERS))
    mixture: Floats = ((1 - STRAGGLING_SHARE) * near + STRAGGLING_SHARE * far) / np.sqrt(2 * np.pi)
    return mixture


def _bell(centre: ReactionTime, mean_spread: float, jitter_spread: float) -> Floats:
    mean, jitter = np.clip(centre.mean_s, *_MEANS[[0, -1]]), np.clip(centre.jitter_s, *_JITTERS[[0, -1]])
    distances = (np.log(MEANS / mean) / mean_spread) ** 2 + (np.log(JITTERS / jitter) / jitter_spread) ** 2
    weights: Floats = np.exp(-0.5 * distances) / np.exp(-0.5 * distances).sum()
    return weights
