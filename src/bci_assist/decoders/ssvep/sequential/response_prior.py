"""Fits the prior on the next look's response (amplitude, channels and phase) to any number of examples, even none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.decoders.ssvep.sequential.lines import HARMONICS
from bci_assist.signals.matrices import Complexes, Flags
from bci_assist.values.eeg import Floats
from bci_assist.values.stimulus import Stimulus

PHASES = np.arange(24) * 2 * np.pi / 24
ROTATIONS = np.exp(-1j * np.outer(HARMONICS, PHASES))  # (harmonic, phase): one phase turns all harmonics back to 0
ANY_PHASE = np.full(len(PHASES), 1 / len(PHASES))

SCATTER_RADIANS = 0.3  # from one look to the next
PHASE_FORGETTING = 0.7  # for each look
_BLUR = np.exp(np.cos(PHASES[:, None] - PHASES) / SCATTER_RADIANS**2)
_BLUR /= _BLUR.sum(axis=1)

TYPICAL_POWER = np.array([0.5, 0.4, 0.08, 0.04])  # of each harmonic, over all channels, against one step's noise
TYPICAL_STEPS = 48  # the weight of that prior against the person's own examples
POOLED_STEPS = 160  # the weight of the person's other frequencies against this one's examples
WEAKEST = 0.4  # of the typical power: the least that the fit of a template allows for
ANYWHERE = 0.1  # the share of the power that may show in directions where none was seen
VARIATION = 0.2  # the share of the power that differs from look to look
OTHER_DAY = 0.5  # the share that may differ from what a single example showed; more examples lessen it
LEAST = 0.6  # the share of the typical power that is always expected, in some direction
FULL_LOOK = 1.1  # times the fitted template, which shrinkage and lapses of attention make too small


@dataclass(frozen=True, eq=False)
class LookExample:
    """The measured response during one look."""

    hz: float
    response: Complexes  # (harmonic, channel): amplitude and phase, in units of one step's usual noise
    steps: Floats  # (harmonic,): how many steps of usual noise the measurement is worth; 0 for an unusable line
    clocked: bool = False


def measure_response(evidence: Sequence[Evidence], stimulus: int, hz: float) -> LookExample:
    """Returns the least-squares response to one stimulus, over the steps of a look."""
    weighted = np.sum([step.weighted[stimulus] for step in evidence], axis=0)
    precision = np.sum([step.precision[stimulus] for step in evidence], axis=0)
    channels = weighted.shape[-1]
    steps = np.trace(precision, axis1=1, axis2=2) / channels
    # The ridge keeps a channel that was faulty for most of the look from magnifying its noise.
    ridge = np.eye(channels) * (0.05 * steps[:, None, None] + 1e-9)
    response = 1.05 * np.linalg.solve(precision + ridge, weighted[..., None])[..., 0]
    return LookExample(hz, response.astype(complex), steps, all(step.clocked for step in evidence))


def phase_posterior(matches: Complexes) -> Floats:
    """Turns (..., harmonic) inner products of a template and a weighted response into (..., phase) probabilities."""
    fit = 2 * (matches @ ROTATIONS).real
    odds = np.exp(fit - fit.max(axis=-1, keepdims=True))
    posterior: Floats = odds / odds.sum(axis=-1, keepdims=True)
    return posterior


def expected_phase(posteriors: Floats) -> Floats:
    """Predicts a look's phase from earlier ones, oldest first. It trusts them as far as they predicted each other."""
    expected, agreed, tested = 0 * ANY_PHASE, 0.0, 0.0
    for posterior in posteriors:
        if expected.any():
            odds = float(posterior @ expected / expected.sum()) * len(PHASES)
            agreed, tested = PHASE_FORGETTING * agreed + (odds - 1) / (odds + 1), PHASE_FORGETTING * tested + 1
        expected = PHASE_FORGETTING * expected + posterior @ _BLUR
    trust = min(max(0.0, 1.5 * agreed / (tested + 0.3)), 0.9)
    return ANY_PHASE + trust * (expected / expected.sum() - ANY_PHASE) if trust else ANY_PHASE


@dataclass(frozen=True, eq=False)
class ResponsePrior:
    """Models a response as the template, rotated to some phase, plus an independent Gaussian in each direction."""

    directions: Floats  # (channel, direction), orthonormal
    template: Complexes  # (stimulus, harmonic, direction)
    variance: Floats  # (stimulus, harmonic, direction)
    phase: Floats  # (stimulus, phase)


def fit_prior(
    examples: Sequence[LookExample], stimuli: Sequence[Stimulus], usable: Flags, channels: int
) -> ResponsePrior:
    """Fits the prior, shrinking each stimulus towards the person's others, and those towards a typical person."""
    responses = np.array([example.response for example in examples]).reshape(-1, len(HARMONICS), channels)
    steps = np.array([example.steps for example in examples]).reshape(-1, len(HARMONICS))
    excess = steps * (abs(responses) ** 2).sum(axis=2) - channels * (steps > 0)
    pooled = (excess.sum(axis=0).clip(0) + TYPICAL_STEPS * TYPICAL_POWER) / (steps.sum(axis=0) + TYPICAL_STEPS)
    directions, shares = _spatial_spread(responses, steps, pooled / pooled.max())
    fits = []
    for stimulus in stimuli:
        own = np.array([stimulus.has_frequency(example.hz) for example in examples], bool)
        clocked = np.array([example.clocked for example in examples], bool)[own]
        power = (excess[own].sum(axis=0).clip(0) + POOLED_STEPS * pooled) / (steps[own].sum(axis=0) + POOLED_STEPS)
        prior = np.outer(np.maximum(power, WEAKEST * TYPICAL_POWER), shares)
        template, uncertainty, phases = _fit_template(responses[own] @ directions, steps[own], prior)
        variance = uncertainty + (VARIATION + own.any() * OTHER_DAY / max(1, own.sum())) * prior
        # Examples that showed next to nothing must not leave the decoder blind to a response that comes later.
        missing = LEAST - (variance + abs(template) ** 2).sum() / TYPICAL_POWER.sum()
        variance += max(0, missing) * TYPICAL_POWER[:, None] / channels
        fits.append((FULL_LOOK * template, variance, expected_phase(phases[clocked])))
    templates, variances, expected = (np.array(part) for part in zip(*fits, strict=True))
    return ResponsePrior(directions, templates * usable[..., None], variances * usable[..., None], expected)


def _spatial_spread(responses: Complexes, steps: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Returns the spatial directions in which this person responds at any line, and each one's share of the power."""
    channels = responses.shape[-1]
    scaled = (responses * np.sqrt(steps * weights)[..., None]).reshape(-1, channels)
    powers, directions = np.linalg.eigh((scaled.conj().T @ scaled).real)
    counts = (steps > 0).sum(axis=0)
    chance = np.sqrt((1 + counts @ weights**2) * channels / 2)  # how far noise alone spreads the eigenvalues
    shares = (powers - counts @ weights - chance).clip(0) + 0.3 * chance
    return directions, (1 - ANYWHERE) * shares / shares.sum() + ANYWHERE / channels


def _fit_template(responses: Complexes, steps: Floats, prior: Floats) -> tuple[Complexes, Floats, Floats]:
    """Returns the template's posterior mean and variance, and each example's phase."""
    if not len(responses):
        return np.zeros(prior.shape, complex), prior, np.zeros((0, len(ANY_PHASE)))
    precision = steps[..., None] / (1 + steps[..., None] * VARIATION * prior)
    weighted = precision * responses
    uncertainty = 1 / (1 / prior + precision.sum(axis=0))
    similarity = np.einsum("ihd,hd,jhd->ijh", weighted, uncertainty, weighted.conj())
    clearest = int(np.einsum("iih->i", similarity).real.argmax())
    # Each example is lined up with the others only. Lined up with itself, noise would pass for a template.
    similarity *= 1 - np.eye(len(responses))[..., None]
    rotations = np.zeros(steps.shape, complex)
    for _ in range(4):
        rotations[clearest] = 1
        phases = phase_posterior(np.einsum("ijh,jh->ih", similarity, rotations.conj()))
        rotations = phases @ ROTATIONS.T
    rotations[clearest], phases[clearest] = 1, np.eye(len(ANY_PHASE))[0]
    return uncertainty * (weighted * rotations[..., None]).sum(axis=0), uncertainty, phases
