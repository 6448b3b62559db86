"""The gaze paper's estimator, and its regression with backward elimination of features."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci_assist.decoders.protocol import Model
from bci_assist.signals.roles import site
from bci_assist.signals.spectra import detrended
from bci_assist.values.eeg import Floats, StreamInfo
from bci_assist.values.gaze import LIGHTS, WINDOW_S, GazeLights

BAND_HZ = (5.0, 99.0)
CELLS = 400  # along each side of the map
_ALONG = ((np.arange(CELLS) + 0.5) / CELLS).astype(np.float32)
_FIRST_BIN, _LAST_BIN = (round(hz * WINDOW_S) for hz in BAND_HZ)

MOST_FEATURES = 48
SHARE_OF_TRIALS = 0.75  # how the paper comes to 48, from 64
_JITTER = 1e-8  # two electrodes that have been bridged give the same feature twice


class RingsEstimator:
    """Estimates gaze as Ferrante and Bianchi do ("SSVEP based Brain-Computer Interfaces for 2-D Analog-like control").

    The features are the amplitude spectra of 4 s of O1 and O2 from 5 to 99 Hz, in µV, as one vector. For each light, a
    regression gives the distance r of the gaze, with mean error e, in px. With d a point's distance from that light,
    the estimate is the point where the four rings meet best:
        argmax Σ exp(-((d - r) / e)² / 2) / e
    """

    name = "rings"

    def __init__(self, info: StreamInfo, lights: GazeLights) -> None:
        self._channels = _occipital_pair(info.labels)
        self._size = np.array([lights.width, lights.height])
        self._origins = np.array(list(LIGHTS.values())) * self._size
        xs, ys = _ALONG * lights.width, _ALONG[:, np.newaxis] * lights.height
        self._distances = np.array([np.hypot(xs - x, ys - y) for x, y in self._origins], np.float32)

    def features(self, window: Floats) -> Floats:
        """Returns amplitudes that are 0.25 Hz apart. Those that the rate cannot carry are 0."""
        spectra = np.abs(np.fft.rfft(detrended(window[:, self._channels]), axis=0))[_FIRST_BIN : _LAST_BIN + 1]
        missing = _LAST_BIN + 1 - _FIRST_BIN - len(spectra)
        return np.pad(2 * spectra / len(window), ((0, missing), (0, 0))).T.ravel()

    def fit(self, features: Any, places: Floats) -> Model:
        radii = np.linalg.norm(self._from_lights(places), axis=-1)
        return {"radii": [_as_data(regress(features, radius)) for radius in radii]}

    def polar_errors(self, features: Any, places: Floats) -> dict[str, list[float]]:
        """Returns the paper's errors of each light's two regressions: distance in px, and angle in degrees."""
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
        """Returns the offsets of the places, as (light, trial, axis) in px."""
        offsets: Floats = places * self._size - self._origins[:, np.newaxis]
        return offsets


def _occipital_pair(labels: Sequence[str]) -> list[int]:
    """Returns the indices of O1 and O2, or of what there is in their place."""
    wanted = {site("O1"), site("O2")}
    return sorted(range(len(labels)), key=lambda i: site(labels[i]) not in wanted)[:2]


def _as_data(fit: "Regression") -> dict[str, Any]:
    return fit._asdict() | {"features": fit.features.tolist(), "weights": fit.weights.tolist()}


class Regression(NamedTuple):
    features: NDArray[np.intp]
    weights: Floats
    intercept: float
    # Leave-one-out, but with features chosen on all trials. It is optimistic, so it serves only as a ring's width.
    error: float


def regress(features: Floats, goal: Floats) -> Regression:
    """Regresses on the best-correlated of `features`, which is (trial, feature), and keeps the best subset by AICc."""
    trials, means, spreads = len(goal), features.mean(axis=0), np.maximum(features.std(axis=0), 1e-12)
    scaled, centred = (features - means) / spreads, goal - goal.mean()
    count = min(MOST_FEATURES, int(SHARE_OF_TRIALS * trials), trials - 4)
    candidates = np.argsort(-np.abs(centred @ scaled), kind="stable")[:count]
    chosen = candidates[_eliminate(scaled[:, candidates], centred)]
    inverse = _inverse_gram(kept := scaled[:, chosen])
    slopes = inverse @ (centred @ kept)
    leverage = 1 / trials + ((kept @ inverse) * kept).sum(axis=1)
    error = np.abs((centred - kept @ slopes) / np.maximum(1 - leverage, 1e-6)).mean()
    weights = slopes / spreads[chosen]
    return Regression(chosen, weights, float(goal.mean() - means[chosen] @ weights), float(error))


def _eliminate(features: Floats, goal: Floats) -> NDArray[np.bool_]:
    """Drops features one by one. The one with the worst p-value is the one whose loss adds least squared error."""
    inverse, kept = _inverse_gram(features), np.ones(features.shape[1], bool)
    slopes = inverse @ (goal @ features)
    squares = float(((goal - features @ slopes) ** 2).sum())
    best, best_score = kept.copy(), np.inf
    for count in range(len(kept), 0, -1):
        if (score := aicc(squares, len(goal), count)) < best_score:
            best, best_score = kept.copy(), score
        costs = np.where(kept, slopes**2 / np.maximum(inverse.diagonal(), 1e-300), np.inf)
        worst = int(costs.argmin())
        column = inverse[:, worst] / inverse[worst, worst]
        slopes, inverse = slopes - column * slopes[worst], inverse - np.outer(column, inverse[worst])
        squares, kept[worst] = squares + costs[worst], False
    return best


def aicc(squares: float, trials: int, features: int) -> float:
    parameters = features + 2  # the intercept and the variance
    penalty = 2 * parameters + 2 * parameters * (parameters + 1) / (trials - parameters - 1)
    return float(trials * np.log(max(squares, 1e-300) / trials) + penalty)


def _inverse_gram(features: Floats) -> Floats:
    return np.linalg.inv(features.T @ features + _JITTER * len(features) * np.eye(features.shape[1])).astype(float)
