"""What the next look's response should be like, given any number of examples, even none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Complexes, Flags
from bci_assist.decoders.ssvep.sequential.examples import LookExample
from bci_assist.decoders.ssvep.sequential.lines import HARMONICS
from bci_assist.decoders.ssvep.sequential.phases import ANY_PHASE, TURNS, expected_phase, phase_posterior
from bci_assist.values.eeg import Floats
from bci_assist.values.stimulus import Stimulus

TYPICAL_POWER = np.array([0.5, 0.4, 0.08, 0.04])  # of each harmonic, over all channels, against one step's noise
TYPICAL_STEPS = 48  # the weight of that belief against the person's own examples
POOLED_STEPS = 160  # the weight of the person's other frequencies against this one's examples
WEAKEST = 0.4  # of the typical power: the least that the fit of a template allows for
ANYWHERE = 0.1  # the share of the power that may show in directions where none was seen
VARIATION = 0.2  # the share of the power that differs from look to look
OTHER_DAY = 0.5  # the share that may differ from what a single example showed; more examples lessen it
LEAST = 0.6  # of the typical power is always expected, from somewhere
FULL_LOOK = 1.1  # against the fitted template, which shrinkage and lapses of attention make too small


@dataclass(frozen=True, eq=False)
class Expectation:
    """A response is the template, turned to some phase, plus an independent Gaussian in each direction."""

    directions: Floats  # (channel, direction), orthonormal
    template: Complexes  # (stimulus, harmonic, direction)
    variance: Floats  # (stimulus, harmonic, direction)
    phase: Floats  # (stimulus, phase)


def expect(examples: Sequence[LookExample], stimuli: Sequence[Stimulus], usable: Flags, channels: int) -> Expectation:
    """Shrinks each stimulus towards the person's other ones, and those towards a typical person."""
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
        template, doubt, phases = _fit_template(responses[own] @ directions, steps[own], prior)
        variance = doubt + (VARIATION + own.any() * OTHER_DAY / max(1, own.sum())) * prior
        # Examples that showed next to nothing must not leave the decoder deaf to a response that comes later.
        missing = LEAST - (variance + abs(template) ** 2).sum() / TYPICAL_POWER.sum()
        variance += max(0, missing) * TYPICAL_POWER[:, None] / channels
        fits.append((FULL_LOOK * template, variance, expected_phase(phases[clocked])))
    templates, variances, expected = (np.array(part) for part in zip(*fits, strict=True))
    return Expectation(directions, templates * usable[..., None], variances * usable[..., None], expected)


def _spatial_spread(responses: Complexes, steps: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The directions in which this person responds at any line, and each one's share of the power."""
    channels = responses.shape[-1]
    scaled = (responses * np.sqrt(steps * weights)[..., None]).reshape(-1, channels)
    powers, directions = np.linalg.eigh((scaled.conj().T @ scaled).real)
    counts = (steps > 0).sum(axis=0)
    chance = np.sqrt((1 + counts @ weights**2) * channels / 2)  # how far noise alone spreads the eigenvalues
    shares = (powers - counts @ weights - chance).clip(0) + 0.3 * chance
    return directions, (1 - ANYWHERE) * shares / shares.sum() + ANYWHERE / channels


def _fit_template(responses: Complexes, steps: Floats, prior: Floats) -> tuple[Complexes, Floats, Floats]:
    """The template's posterior mean and variance, and each example's phase."""
    if not len(responses):
        return np.zeros(prior.shape, complex), prior, np.zeros((0, len(ANY_PHASE)))
    precision = steps[..., None] / (1 + steps[..., None] * VARIATION * prior)
    weighted = precision * responses
    doubt = 1 / (1 / prior + precision.sum(axis=0))
    likeness = np.einsum("ihd,hd,jhd->ijh", weighted, doubt, weighted.conj())
    clearest = int(np.einsum("iih->i", likeness).real.argmax())
    # Each example is lined up with the others only. Lined up with itself, noise would pass for a template.
    likeness *= 1 - np.eye(len(responses))[..., None]
    turns = np.zeros(steps.shape, complex)
    for _ in range(4):
        turns[clearest] = 1
        phases = phase_posterior(np.einsum("ijh,jh->ih", likeness, turns.conj()))
        turns = phases @ TURNS.T
    turns[clearest], phases[clearest] = 1, np.eye(len(ANY_PHASE))[0]
    return doubt * (weighted * turns[..., None]).sum(axis=0), doubt, phases
