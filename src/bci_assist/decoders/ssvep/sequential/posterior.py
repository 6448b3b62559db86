"""Tracks the probability of a look at each stimulus, summed over when it began, against looking at nothing."""

import numpy as np

from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.decoders.ssvep.sequential.response_prior import ANY_PHASE, ROTATIONS, ResponsePrior
from bci_assist.signals.matrices import Complexes
from bci_assist.values.eeg import Floats

# These rates are probabilities for one step.
# People steer in bouts, so looking at nothing is either a pause between looks or a rest from them.
ENTER = np.array([0.004, 0.0003])  # from a pause and from a rest, for each stimulus
SETTLE = 0.01  # from a pause into a rest
END = 0.015
SWITCH = 0.015  # straight to another stimulus
# A look that has lasted is likely to go on. At fixed rates, noise would break a long one every few seconds.
LONG_STEPS = 80
OLDEST_STEPS = 150

ONSETS = 11  # the first stands for every onset older than the rest
ONSET_STEPS = 2
FORGETTING = 0.975  # of a look's evidence on its own amplitude and phase, which wander
LARGEST_STEP = 4.0  # in nats, so that one artefact can neither start nor stop the pointer
# Twice the real part of a product with TURNS, for real and imaginary parts that lie interleaved.
_REAL_ROTATIONS = 2 * np.stack([ROTATIONS.real, -ROTATIONS.imag], axis=1).reshape(-1, ROTATIONS.shape[1])


class TransitionPrior:
    """The prior on how looks begin and end."""

    def __init__(self, stimuli: int) -> None:
        self.idle: Floats = np.array([0.0, 1.0])  # the probabilities of a pause and of a rest
        self._ages: Floats = np.zeros(stimuli)  # of a look at each stimulus, if there is one

    def interrupt(self, looking: float) -> None:
        self.idle[0] += looking

    def step(self, looking: Floats) -> tuple[Floats, Floats]:
        """Returns, for each stimulus, the share of its looks that go on and the probability of a new one."""
        hazard = 1 / (1 + (self._ages / LONG_STEPS) ** 4)
        end, switch = END * hazard, SWITCH * hazard * (len(looking) > 1)
        starting, settling, switching = ENTER * self.idle, SETTLE * self.idle[0], switch * looking
        self.idle += np.array([end @ looking - settling, settling]) - len(looking) * starting
        entering = starting.sum() + (switching.sum() - switching) / max(1, len(looking) - 1)
        staying = 1 - end - switch
        stayed = staying * looking
        self._ages = np.minimum((self._ages + 1) * stayed / (stayed + entering), OLDEST_STEPS)
        return staying, entering


class LookPosterior:
    """A Bayesian filter over (stimulus, onset) hypotheses and the idle states."""

    def __init__(self, prior: ResponsePrior) -> None:
        self._adopt(prior)
        stimuli, *line_shape = prior.template.shape
        self._weights: Floats = np.zeros((stimuli, ONSETS))
        # The evidence since each onset, without and with the present step.
        self._sums: Complexes = np.zeros((2, stimuli, ONSETS, *line_shape), complex)
        self._precisions: Floats = np.zeros(self._sums.shape)
        self._transitions = TransitionPrior(stimuli)
        self._slot = self._steps = 0

    def restart(self) -> None:
        self._transitions.interrupt(self._weights.sum())
        self._weights[:] = 0

    def forget(self, stimulus: int) -> None:
        """Drops the evidence for a look at one stimulus."""
        self._transitions.interrupt(self._weights[stimulus].sum())
        self._weights[stimulus] = self._sums[:, stimulus] = self._precisions[:, stimulus] = 0

    def set_prior(self, prior: ResponsePrior) -> None:
        rotation = self._prior.directions.T @ prior.directions
        self._sums, self._precisions = self._sums @ rotation, self._precisions @ rotation**2
        self._adopt(prior)

    def _adopt(self, prior: ResponsePrior) -> None:
        self._prior = prior
        self._template_power = abs(prior.template.reshape(len(prior.template), 1, -1)) ** 2

    def update(self, evidence: Evidence) -> tuple[Floats, Floats]:
        """Returns each stimulus's probability, and the log-likelihood ratio that this step alone gave it."""
        self._pass_time()
        directions = self._prior.directions
        for totals, new in (
            (self._sums, evidence.weighted @ directions),
            (self._precisions, np.vecdot(directions.T @ evidence.precision, directions.T)),
        ):
            np.multiply(totals[1], FORGETTING, out=totals[0])
            np.add(totals[0], new[:, None], out=totals[1])
        without, with_step = self._log_likelihood_ratios(evidence.clocked)
        before = self._weights.sum(axis=1)
        self._weights *= np.exp(np.minimum(np.maximum(with_step - without, -LARGEST_STEP), LARGEST_STEP))
        after = self._weights.sum(axis=1)
        total = self._transitions.idle.sum() + after.sum()
        self._weights /= total
        self._transitions.idle /= total
        return np.minimum(after / total, 1.0), np.log(after / before)

    def _pass_time(self) -> None:
        if self._steps % ONSET_STEPS == 0:
            self._next_onset()
        self._steps += 1
        staying, entering = self._transitions.step(self._weights.sum(axis=1))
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
        """Integrates out the Gaussian part of the response in closed form, and the phase over a grid."""
        template, variance = self._prior.template[:, None], self._prior.variance[:, None]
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
        fit = (matches.reshape(-1, len(_REAL_ROTATIONS)) @ _REAL_ROTATIONS).reshape(flat)
        best = fit.max(axis=-1)
        phase = self._prior.phase[:, None] if clocked else ANY_PHASE
        ratios: Floats = terms + best + np.log(np.vecdot(np.exp(fit - best[..., None]), phase))
        return ratios
