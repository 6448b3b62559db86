"""The paper's estimator: a distance from each light, drawn as a ring, and the place where the rings meet best."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bci_assist.decoders.gaze.elimination import Regression, regress
from bci_assist.decoders.gaze.window import detrended
from bci_assist.decoders.protocol import Model
from bci_assist.signals.roles import site
from bci_assist.values.eeg import Floats, StreamInfo
from bci_assist.values.gaze import LIGHTS, WINDOW_S, GazeLights

BAND_HZ = (5.0, 99.0)
CELLS = 400  # along each side of the map
_ALONG = ((np.arange(CELLS) + 0.5) / CELLS).astype(np.float32)
_FIRST_BIN, _LAST_BIN = (round(hz * WINDOW_S) for hz in BAND_HZ)


class Rings:
    name = "rings"

    def __init__(self, info: StreamInfo, lights: GazeLights) -> None:
        self._channels = _occipital_pair(info.labels)
        self._size = np.array([lights.width, lights.height])
        self._origins = np.array(list(LIGHTS.values())) * self._size
        xs, ys = _ALONG * lights.width, _ALONG[:, np.newaxis] * lights.height
        self._distances = np.array([np.hypot(xs - x, ys - y) for x, y in self._origins], np.float32)

    def features(self, window: Floats) -> Floats:
        """Amplitudes, 0.25 Hz apart. Those that the rate cannot carry are 0."""
        spectra = np.abs(np.fft.rfft(detrended(window[:, self._channels]), axis=0))[_FIRST_BIN : _LAST_BIN + 1]
        missing = _LAST_BIN + 1 - _FIRST_BIN - len(spectra)
        return np.pad(2 * spectra / len(window), ((0, missing), (0, 0))).T.ravel()

    def fit(self, features: Any, places: Floats) -> Model:
        radii = np.linalg.norm(self._from_lights(places), axis=-1)
        return {"radii": [_as_data(regress(features, radius)) for radius in radii]}

    def polar_errors(self, features: Any, places: Floats) -> dict[str, list[float]]:
        """For each light, the paper's own measure of its two regressions: in px, and in degrees."""
        errors = {}
        for name, origin, offsets in zip(LIGHTS, self._origins, self._from_lights(places), strict=True):
            polar = (offsets @ (1, 1j)) / np.exp(1j * np.angle((self._size / 2 - origin) @ (1, 1j)))
            errors[name] = [regress(features, goal).error for goal in (np.abs(polar), np.angle(polar, deg=True))]
        return errors

    def estimate(self, model: Model, features: Any) -> Floats:
        scores = np.zeros((CELLS, CELLS), np.float32)
        for ring, distances in zip(model["radii"], self._distances, strict=True):
            radius = float(features[ring["features"]] @ ring["weights"] + ring["intercept"])
            width = max(float(ring["error"]), float(self._size.max()) / CELLS)
            # The ring's section is a normal density. Far from it, a floor keeps clear of slow denormal numbers.
            scores += np.exp(-0.5 * np.minimum(((distances - radius) / width) ** 2, 120)) / width
        row, column = divmod(int(scores.argmax()), CELLS)
        return np.array([_ALONG[column], _ALONG[row]], float)

    def _from_lights(self, places: Floats) -> Floats:
        """As (light, trial, axis), in px."""
        offsets: Floats = places * self._size - self._origins[:, np.newaxis]
        return offsets


def _occipital_pair(labels: Sequence[str]) -> list[int]:
    """O1 and O2, or what there is in their place."""
    wanted = {site("O1"), site("O2")}
    return sorted(range(len(labels)), key=lambda i: site(labels[i]) not in wanted)[:2]


def _as_data(fit: Regression) -> dict[str, Any]:
    return fit._asdict() | {"features": fit.features.tolist(), "weights": fit.weights.tolist()}
