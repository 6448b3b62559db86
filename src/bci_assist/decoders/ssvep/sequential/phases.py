"""Where in the stimulus's cycle a response lies. One phase turns every harmonic, since they form one waveform."""

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Complexes
from bci_assist.decoders.ssvep.sequential.lines import HARMONICS
from bci_assist.values.eeg import Floats

PHASES = np.arange(24) * 2 * np.pi / 24
TURNS = np.exp(-1j * np.outer(HARMONICS, PHASES))  # (harmonic, phase): brings a response at that phase back to 0
ANY_PHASE = np.full(len(PHASES), 1 / len(PHASES))

SCATTER_RADIANS = 0.3  # from one look to the next
KEEP = 0.7  # for each look
_BLUR = np.exp(np.cos(PHASES[:, None] - PHASES) / SCATTER_RADIANS**2)
_BLUR /= _BLUR.sum(axis=1)


def phase_posterior(matches: Complexes) -> Floats:
    """(..., harmonic) inner products of a template with a weighted response, to (..., phase) probabilities."""
    fit = 2 * (matches @ TURNS).real
    odds = np.exp(fit - fit.max(axis=-1, keepdims=True))
    posterior: Floats = odds / odds.sum(axis=-1, keepdims=True)
    return posterior


def expected_phase(posteriors: Floats) -> Floats:
    """The next look's phase from earlier ones', oldest first: trusted only as far as they foretold each other."""
    expected, agreed, tested = 0 * ANY_PHASE, 0.0, 0.0
    for posterior in posteriors:
        if expected.any():
            odds = float(posterior @ expected / expected.sum()) * len(PHASES)
            agreed, tested = KEEP * agreed + (odds - 1) / (odds + 1), KEEP * tested + 1
        expected = KEEP * expected + posterior @ _BLUR
    trust = min(max(0.0, 1.5 * agreed / (tested + 0.3)), 0.9)
    return ANY_PHASE + trust * (expected / expected.sum() - ANY_PHASE) if trust else ANY_PHASE
