"""The `svm` decoder. `calibration/ssvep/svm_fit.py` fits it."""

import numpy as np

from bci_assist.decoders.protocol import Model, SsvepSetup, checked_model
from bci_assist.decoders.ssvep.psd_threshold import HARMONICS, OzSpectra
from bci_assist.decoders.ssvep.thresholds import MODEL_VERSION
from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Floats
from bci_assist.values.intents import SsvepEstimate

EAGERNESS_SHIFT = 0.5  # of the margin, at either end of the setting


def features_of(peaks: Floats) -> Floats:
    """Returns a row for each stimulus. No feature names the frequency or the person, so one SVM serves all."""
    return np.log1p(peaks)


class KernelMachine:
    """A fitted SVM's decision function, which is positive for SSVEP and has its margins at ±1."""

    def __init__(self, model: Model) -> None:
        self._vectors = np.array(model["support_vectors"], float).reshape(-1, HARMONICS)
        self._weights = np.array(model["weights"], float).reshape(len(self._vectors))
        self._gamma, self._intercept = float(model["gamma"]), float(model["intercept"])
        self._ceiling = np.array(model["ceiling"], float).reshape(HARMONICS)

    def __call__(self, features: Floats) -> Floats:
        # An RBF kernel falls to zero far from its training data, so a stronger response is clipped to stay near.
        distances = ((np.minimum(features, self._ceiling)[:, np.newaxis] - self._vectors) ** 2).sum(axis=-1)
        decisions: Floats = np.exp(-self._gamma * distances) @ self._weights + self._intercept
        return decisions


class Svm:
    """Detects looks by an RBF support vector machine (Thakur 2014, "SSVEP Based BCI for an Object Control").

    The features x are log(1 + peak) of `OzSpectra`, as (stimulus, harmonic), and have no unit. With support vectors s,
        d(x) = Σᵢ wᵢ exp(-gamma ‖x - sᵢ‖²) + b
    The stimulus with the largest d is detected if that passes the fitted threshold.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        if not setup.model:
            raise UserError(
                "The svm decoder has to be trained for these electrodes. Run `bci-assist calibrate --from` with "
                "recordings of you or of other people, or choose another decoder."
            )
        with checked_model(setup.model, MODEL_VERSION):
            self._machine = KernelMachine(setup.model)
            self._threshold = float(setup.model["threshold"]) + EAGERNESS_SHIFT * (1 - 2 * setup.eagerness)
        self._spectra = OzSpectra(setup.info, setup.stimuli)
        self._count = len(setup.frequencies)

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        return [self._judge(t, peaks) for t, peaks in self._spectra.feed(chunk)]

    def _judge(self, t: float, peaks: Floats | None) -> SsvepEstimate:
        if peaks is None:
            return SsvepEstimate(t, (False,) * self._count, (0.0,) * self._count)
        margins = self._machine(features_of(peaks)) - self._threshold
        best = int(margins.argmax())
        detected = tuple(bool(i == best and margins[i] > 0) for i in range(self._count))
        return SsvepEstimate(t, detected, tuple((0.5 + 0.5 * np.tanh(margins)).tolist()))
