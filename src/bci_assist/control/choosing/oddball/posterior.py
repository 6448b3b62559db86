"""The probability that the person means each choice, or none: a hidden Markov model for each reaction time."""

from collections.abc import Sequence

import numpy as np

from bci_assist.control.choosing.protocol import Choice
from bci_assist.values.eeg import Floats

# Rates a second. Someone who has just chosen is searching for the next; if none follows, they pause, then drift away.
SETTLES = np.array([0.7, 0.03, 0.0001])  # on a choice, in each of those three states
LOSES_INTEREST = np.array([0.25, 0.2])
CHANGES_MIND = 0.05
GLANCES = 0.5
IN_FULL_FLOW, JUST_BEGINNING = (0.9, 0.09, 0.01), (0.15, 0.45, 0.4)
# This share of the expectation is spread evenly, so that no model of language can put a choice out of reach.
EVEN_SHARE = 0.15


class ChoicePosterior:
    def __init__(self, choices: Sequence[Choice], stimuli: int, reactions: Floats, in_flow: bool) -> None:
        chances = np.array([choice.chance for choice in choices])
        self._chances = (1 - EVEN_SHARE) * chances / chances.sum() + EVEN_SHARE / len(choices)
        self._stimuli = np.array([choice.stimulus for choice in choices])
        self._meaning = np.zeros((len(reactions), len(choices)))
        # Those who mean nothing may still gaze at a stimulus. The last column is for gazing at none.
        shares = np.bincount(self._stimuli, self._chances, stimuli)
        self._gazes = np.append(shares, 1.0) / 2
        self._watching = np.einsum("r,m,g->rmg", reactions, IN_FULL_FLOW if in_flow else JUST_BEGINNING, self._gazes)
        self._among_alike = self._chances / shares[self._stimuli]

    @property
    def chances(self) -> Floats:
        """Of each choice being meant now."""
        meant: Floats = self._meaning.sum(axis=0)
        return meant

    @property
    def prospects(self) -> Floats:
        """Of each choice being meant now or next."""
        prospects: Floats = self.chances + self._watching.sum(axis=(0, 2)) @ SETTLES * self._chances
        return prospects

    def reactions(self, choice: int) -> Floats:
        return self._meaning[:, choice]

    def pass_time(self, seconds: float) -> None:
        watching = self._watching
        settling = watching * _share(SETTLES, seconds)[:, np.newaxis]
        leaving = self._meaning * _share(CHANGES_MIND, seconds)
        watching -= settling
        by_gaze = settling.sum(axis=1)
        self._meaning += by_gaze[:, self._stimuli] * self._among_alike + by_gaze[:, -1:] * self._chances - leaving
        watching[:, 1] += np.outer(leaving.sum(axis=1), self._gazes)
        bored = watching[:, :-1] * _share(LOSES_INTEREST, seconds)[:, np.newaxis]
        watching[:, :-1] -= bored
        watching[:, 1:] += bored
        watching += _share(GLANCES, seconds) * (watching.sum(axis=2, keepdims=True) * self._gazes - watching)

    def see_looks(self, evidence: Floats) -> None:
        """Each stimulus's log-likelihood ratio against looking at none."""
        ratios = np.exp(np.append(np.clip(evidence, -3, 3), 0.0))
        self._meaning *= ratios[self._stimuli]
        self._watching *= ratios
        self._normalise()

    def see_answer(self, members: Sequence[int], ratios: Floats) -> None:
        """How much likelier the blinks after a highlight are if one of its members is meant, for each reaction."""
        self._meaning[:, list(members)] *= ratios[:, np.newaxis]
        self._normalise()

    def _normalise(self) -> None:
        total = self._meaning.sum() + self._watching.sum()
        self._meaning /= total
        self._watching /= total


def _share(rate: Floats | float, seconds: float) -> Floats:
    share: Floats = -np.expm1(-np.asarray(rate) * seconds)
    return share
