"""Tracks the probability that the person means each choice, or none."""

from collections.abc import Sequence

import numpy as np

from bci_assist.control.choosing.protocol import Choice
from bci_assist.values.eeg import Floats

# Transition rates, per second. Someone who means no choice is searching, pausing or disengaged, in that order.
SETTLING_RATES = np.array([0.7, 0.03, 0.0001])  # from each of those three states to meaning a choice
DISENGAGING_RATES = np.array([0.25, 0.2])
SWITCHING_RATE = 0.05
GLANCE_RATE = 0.5
ACTIVE_PRIOR, INACTIVE_PRIOR = (0.9, 0.09, 0.01), (0.15, 0.45, 0.4)
# This share of the prior is uniform, so that no language model can put a choice out of reach.
UNIFORM_SHARE = 0.15


class ChoicePosterior:
    """The forward filter of a hidden Markov model, run jointly with the reaction-time hypotheses.

    Its states are `_intending`, shaped (hypothesis, choice), and `_idle`, shaped (hypothesis, engagement, gaze).
    """

    def __init__(self, choices: Sequence[Choice], stimuli: int, reactions: Floats, is_active: bool) -> None:
        chances = np.array([choice.chance for choice in choices])
        self._chances = (1 - UNIFORM_SHARE) * chances / chances.sum() + UNIFORM_SHARE / len(choices)
        self._stimuli = np.array([choice.stimulus for choice in choices])
        self._intending = np.zeros((len(reactions), len(choices)))
        # Someone who means no choice may still gaze at a stimulus. The last column is for gazing at none.
        shares = np.bincount(self._stimuli, self._chances, stimuli)
        self._gazes = np.append(shares, 1.0) / 2
        self._idle = np.einsum("r,m,g->rmg", reactions, ACTIVE_PRIOR if is_active else INACTIVE_PRIOR, self._gazes)
        self._among_alike = self._chances / shares[self._stimuli]

    @property
    def chances(self) -> Floats:
        """The probability that each choice is meant now."""
        meant: Floats = self._intending.sum(axis=0)
        return meant

    @property
    def prospects(self) -> Floats:
        """The probability that each choice is meant now or next."""
        prospects: Floats = self.chances + self._idle.sum(axis=(0, 2)) @ SETTLING_RATES * self._chances
        return prospects

    def reactions(self, choice: int) -> Floats:
        return self._intending[:, choice]

    def predict(self, seconds: float) -> None:
        idle = self._idle
        settling = idle * _transition_probability(SETTLING_RATES, seconds)[:, np.newaxis]
        leaving = self._intending * _transition_probability(SWITCHING_RATE, seconds)
        idle -= settling
        by_gaze = settling.sum(axis=1)
        self._intending += by_gaze[:, self._stimuli] * self._among_alike + by_gaze[:, -1:] * self._chances - leaving
        idle[:, 1] += np.outer(leaving.sum(axis=1), self._gazes)
        disengaging = idle[:, :-1] * _transition_probability(DISENGAGING_RATES, seconds)[:, np.newaxis]
        idle[:, :-1] -= disengaging
        idle[:, 1:] += disengaging
        idle += _transition_probability(GLANCE_RATE, seconds) * (idle.sum(axis=2, keepdims=True) * self._gazes - idle)

    def update_ssvep(self, evidence: Floats) -> None:
        """Updates with each stimulus's log-likelihood ratio against looking at none."""
        ratios = np.exp(np.append(np.clip(evidence, -3, 3), 0.0))
        self._intending *= ratios[self._stimuli]
        self._idle *= ratios
        self._normalise()

    def update_blink(self, members: Sequence[int], ratios: Floats) -> None:
        """Updates with each hypothesis's likelihood ratio for one of a highlight's `members` being meant."""
        self._intending[:, list(members)] *= ratios[:, np.newaxis]
        self._normalise()

    def _normalise(self) -> None:
        total = self._intending.sum() + self._idle.sum()
        self._intending /= total
        self._idle /= total


def _transition_probability(rate: Floats | float, seconds: float) -> Floats:
    share: Floats = -np.expm1(-np.asarray(rate) * seconds)
    return share
