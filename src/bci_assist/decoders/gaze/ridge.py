"""A regularised gaze estimator, which uses only the lights' own frequencies and their harmonics."""

from typing import Any

import numpy as np
from scipy import linalg

from bci_assist.decoders.protocol import Model
from bci_assist.signals.spectra import detrended
from bci_assist.values.eeg import Floats, StreamInfo
from bci_assist.values.gaze import WINDOW_S, GazeLights

HARMONICS = 3
BESIDE_HZ = (-0.5, -0.25, 0.25, 0.5)  # where the background of each is measured
SHRINKAGE = 1e-3
PENALTIES = np.logspace(-1, 4, 11)
# How the response falls with distance is unknown, so the exponent that makes it linear is learnt.
POWERS = (0.5, 1.0)


class RidgeEstimator:
    """Estimates gaze by ridge regression. It is this project's alternative to the paper's rings.

    X is (harmonic, light, channel): the complex amplitudes of a 4 s window, in µV. With a spatial filter w for each
    harmonic, the place is |X w|^p W + b. Leave-one-out error picks p, the number of harmonics and the penalty.
    """

    name = "ridge"

    def __init__(self, info: StreamInfo, lights: GazeLights) -> None:
        centres = np.outer(np.arange(1, HARMONICS + 1), lights.frequencies)[..., np.newaxis]
        times = np.arange(length := round(WINDOW_S * info.rate)) / info.rate
        hz = (centres + np.array([0.0, *BESIDE_HZ]))[..., np.newaxis]
        self._waves = np.exp(-2j * np.pi * hz * times) * (hz < info.rate / 2) * 2 / length

    def features(self, window: Floats) -> Any:
        """Returns complex amplitudes, as (harmonic, light, on or beside the frequency, channel)."""
        return self._waves @ detrended(window)

    def fit(self, features: Any, places: Floats) -> Model:
        filters = np.array([_spatial_filter(features[:, harmonic]) for harmonic in range(HARMONICS)])
        amplitudes = _amplitudes(features, filters)
        used = range(features.shape[2], amplitudes.shape[1] + 1, features.shape[2])  # one harmonic more each time
        fits = (_regress(amplitudes[:, :count], places, power) for power in POWERS for count in used)
        _, model = min(fits, key=lambda fit: fit[0])
        return {"filters": [filters.real.tolist(), filters.imag.tolist()], **model}

    def estimate(self, model: Model, features: Any) -> Floats:
        real, imaginary = np.array(model["filters"])
        amplitudes = _amplitudes(features, real + 1j * imaginary)[: len(model["weights"])]
        place: Floats = amplitudes ** model["power"] @ np.array(model["weights"]) + model["intercept"]
        return place


def _spatial_filter(spectra: Any) -> Any:
    """Returns the mix of channels in which the lights' frequencies stand highest above their background."""
    on, beside = (part.reshape(-1, spectra.shape[-1]) for part in (spectra[:, :, 0], spectra[:, :, 1:]))
    response, background = (part.conj().T @ part / len(part) for part in (on, beside))
    floor = SHRINKAGE * background.diagonal().real.mean() + 1e-20
    return linalg.eigh(response, background + floor * np.eye(len(background)))[1][:, -1]


def _amplitudes(features: Any, filters: Any) -> Floats:
    mixed = np.abs(np.einsum("...hlc,hc->...hl", features[..., 0, :], filters))
    amplitudes: Floats = mixed.reshape(*mixed.shape[:-2], -1)
    return amplitudes


def _regress(amplitudes: Floats, places: Floats, power: float) -> tuple[float, dict[str, Any]]:
    """Returns the leave-one-out error and the model, at the penalty that makes that error least."""
    features = amplitudes**power
    means = features.mean(axis=0)
    # All are in units of their background. One scale keeps a harmonic that has no response small.
    scale = max(float((features - means).std()), 1e-12)
    left, sizes, right = np.linalg.svd((features - means) / scale, full_matrices=False)
    centred, fits = places - places.mean(axis=0), []
    for penalty in PENALTIES:
        kept = sizes**2 / (sizes**2 + penalty)
        residuals = centred - (left * kept) @ (left.T @ centred)
        leverage = 1 / len(places) + left**2 @ kept
        fits.append((float(np.linalg.norm(residuals / (1 - leverage[:, np.newaxis]), axis=1).mean()), penalty))
    error, penalty = min(fits)
    weights = (right.T * sizes / (sizes**2 + penalty)) @ (left.T @ centred) / scale
    intercept = places.mean(axis=0) - means @ weights
    return error, {"power": power, "weights": weights.tolist(), "intercept": intercept.tolist()}
