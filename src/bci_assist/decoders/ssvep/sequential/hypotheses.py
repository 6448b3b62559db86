"""The probability of a look at each stimulus, summed over when it began, against looking at nothing."""

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Complexes
from bci_assist.decoders.ssvep.sequential.expectation import Expectation
from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.decoders.ssvep.sequential.phases import ANY_PHASE, TURNS
from bci_assist.decoders.ssvep.sequential.transition_prior import TransitionPrior
from bci_assist.values.eeg import Floats

ONSETS = 11  # the first stands for every onset older than the rest
ONSET_STEPS = 2
KEEP = 0.975  # of a look's evidence on its own amplitude and phase, which wander
LARGEST_STEP = 4.0  # in nats, so that one artefact can neither start nor stop the pointer
# Twice the real part of a product with TURNS, for real and imaginary parts that lie interleaved.
_REAL_TURNS = 2 * np.stack([TURNS.real, -TURNS.imag], axis=1).reshape(-1, TURNS.shape[1])


class Hypotheses:
    def __init__(self, expectation: Expectation) -> None:
        self._adopt(expectation)
        stimuli, *line_shape = expectation.template.shape
        self._weights: Floats = np.zeros((stimuli, ONSETS))
        # The evidence since each onset, without and with the present step.
        self._sums: Complexes = np.zeros((2, stimuli, ONSETS, *line_shape), complex)
        self._precisions: Floats = np.zeros(self._sums.shape)
        self._habits = TransitionPrior(stimuli)
        self._slot = self._steps = 0

    def restart(self) -> None:
        self._habits.interrupt(self._weights.sum())
        self._weights[:] = 0

    def forget(self, stimulus: int) -> None:
        """Drops the evidence for a look at one stimulus."""
        self._habits.interrupt(self._weights[stimulus].sum())
        self._weights[stimulus] = self._sums[:, stimulus] = self._precisions[:, stimulus] = 0

    def expect(self, expectation: Expectation) -> None:
        rotation = self._expectation.directions.T @ expectation.directions
        self._sums, self._precisions = self._sums @ rotation, self._precisions @ rotation**2
        self._adopt(expectation)

    def _adopt(self, expectation: Expectation) -> None:
        self._expectation = expectation
        self._template_power = abs(expectation.template.reshape(len(expectation.template), 1, -1)) ** 2

    def update(self, evidence: Evidence) -> tuple[Floats, Floats]:
        """Each stimulus's probability, and the log-likelihood ratio that this step alone gave it."""
        self._pass_time()
        directions = self._expectation.directions
        for totals, new in (
            (self._sums, evidence.weighted @ directions),
            (self._precisions, np.vecdot(directions.T @ evidence.precision, directions.T)),
        ):
            np.multiply(totals[1], KEEP, out=totals[0])
            np.add(totals[0], new[:, None], out=totals[1])
        without, with_step = self._log_likelihood_ratios(evidence.clocked)
        before = self._weights.sum(axis=1)
        self._weights *= np.exp(np.minimum(np.maximum(with_step - without, -LARGEST_STEP), LARGEST_STEP))
        after = self._weights.sum(axis=1)
        total = self._habits.idle.sum() + after.sum()
        self._weights /= total
        self._habits.idle /= total
        return np.minimum(after / total, 1.0), np.log(after / before)

    def _pass_time(self) -> None:
        if self._steps % ONSET_STEPS == 0:
            self._next_onset()
        self._steps += 1
        staying, entering = self._habits.step(self._weights.sum(axis=1))
        self._weights *= staying[:, None]
        self._weights[:, self._slot] += entering

    def _next_onset(self) -> None:
        """Folds the oldest onset into the first slot, and begins a new look in its place."""
        self._slot = slot = 1 + self._slot % (ONSETS - 1)
        weights = self._weights
        likelier = np.flatnonzero(weights[:, slot] > weights[:, 0])
        for totals in (self._sums[1], self._precisions[1]):
            totals[likelier, 0] = totals[likelier, slot]
            totals[:, slot] = 0
        weights[:, 0] += weights[:, slot]
        weights[:, slot] = 0

    def _log_likelihood_ratios(self, clocked: bool) -> Floats:
        """The Gaussian part of the response integrates out in closed form, and the phase over a grid."""
        template, variance = self._expectation.template[:, None], self._expectation.variance[:, None]
        sums, precisions = self._sums, self._precisions
        shrink = 1 / (1 + precisions * variance)
        shrunk = shrink * sums
        flat = (*sums.shape[:3], -1)
        terms = (
            np.vecdot((variance * sums).reshape(flat), shrunk.reshape(flat)).real
            - np.vecdot((shrink * precisions).reshape(flat), self._template_power)
            + np.log(shrink).reshape(flat).sum(axis=-1)
        )
        matches = np.vecdot(template, shrunk).view(np.float64)
        fit = (matches.reshape(-1, len(_REAL_TURNS)) @ _REAL_TURNS).reshape(flat)
        best = fit.max(axis=-1)
        phase = self._expectation.phase[:, None] if clocked else ANY_PHASE
        ratios: Floats = terms + best + np.log(np.vecdot(np.exp(fit - best[..., None]), phase))
        return ratios
