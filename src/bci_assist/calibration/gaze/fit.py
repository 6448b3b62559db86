"""Fitting both gaze estimators, judging each on places that it has not seen, and keeping the better."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from bci_assist.calibration.gaze.trials import gaze_trials, lights_shown
from bci_assist.calibration.ssvep.scores import bits_per_choice
from bci_assist.decoders.gaze.decoder import ESTIMATORS, Estimator, GazeDecoder
from bci_assist.decoders.gaze.rings import Rings
from bci_assist.profiles.calibration import GazeCalibration
from bci_assist.values.eeg import Floats, Recording
from bci_assist.values.gaze import GazeLights

TRIAL_S = 6.0  # as the paper supposes, for its ITR
# To be of use it must beat guessing the centre by this share, and by so many standard errors that luck cannot.
LEAST_GAIN = 0.15
SURE_BY = 3.0


def calibrate_gaze(recordings: Sequence[Recording], otherwise: GazeLights) -> GazeCalibration:
    """`otherwise` are the lights of recordings that do not name theirs."""
    (windows, places), info = gaze_trials(recordings), recordings[0].info
    lights = lights_shown(recordings, otherwise)
    estimators = {name: make(info, lights) for name, make in ESTIMATORS.items()}
    features = {name: np.array([each.features(window) for window in windows]) for name, each in estimators.items()}
    held_out = {name: _held_out(each, features[name], places) for name, each in estimators.items()}
    errors = {name: distances(estimates, places, lights) for name, estimates in held_out.items()}
    best = min(errors, key=lambda name: errors[name].mean())
    model = {"estimator": best, "fit": estimators[best].fit(features[best], places)}
    details = {
        "places": np.hstack([places, held_out[best]]).round(4).tolist(),
        "polar_errors": Rings(info, lights).polar_errors(features[Rings.name], places),
    }
    return GazeCalibration(
        made=datetime.now(UTC).isoformat(timespec="seconds"),
        channels=info.labels,
        rate_hz=info.rate,
        quality=gaze_figures(held_out[best], places, lights)
        | {"estimator": best, **{f"{name}_error_px": round(float(each.mean()), 1) for name, each in errors.items()}},
        details=details,
        model=model | {"lights": [*lights[:-1], list(lights.frequencies)], "workspace": _workspace(places).tolist()},
    )


def score_gaze(gaze: GazeCalibration, recordings: Sequence[Recording]) -> dict[str, Any]:
    """On other recordings than it was fitted to. They hold the calibration's channels, in its order."""
    (windows, places), decoder = gaze_trials(recordings), GazeDecoder(recordings[0].info, gaze.model)
    return gaze_figures(
        np.array([decoder.place(window) for window in windows]), places, GazeLights(*gaze.model["lights"])
    )


def distances(estimates: Floats, places: Floats, lights: GazeLights) -> Floats:
    px: Floats = np.linalg.norm((estimates - places) * (lights.width, lights.height), axis=-1)
    return px


def gaze_figures(estimates: Floats, places: Floats, lights: GazeLights) -> dict[str, Any]:
    errors, guessing = distances(estimates, places, lights), distances(_workspace(places).mean(axis=0), places, lights)
    gains = guessing - errors
    luck = SURE_BY * gains.std() / math.sqrt(max(1, len(gains) - 1))
    return {
        "trials": len(places),
        "error_px": round(float(errors.mean()), 1),
        "centre_error_px": round(float(guessing.mean()), 1),
        "radius_px": round(float(np.quantile(errors, 0.75)), 1),
        "itr_bits_per_min": round(_bits(estimates, places) * 60 / TRIAL_S, 1),
        "usable": bool(gains.mean() > max(luck, LEAST_GAIN * guessing.mean())),
    }


def _held_out(estimator: Estimator, features: Any, places: Floats) -> Floats:
    """Everything is learnt again without each place, the choice of features too."""
    estimates, workspace = np.empty_like(places), _workspace(places)
    for place in np.unique(places, axis=0):
        here = (places == place).all(axis=1)
        model = estimator.fit(features[~here], places[~here])
        estimates[here] = [estimator.estimate(model, each) for each in features[here]]
    return estimates.clip(*workspace)


def _workspace(places: Floats) -> Floats:
    return np.array([places.min(axis=0), places.max(axis=0)])


def _bits(estimates: Floats, places: Floats) -> float:
    """Wolpaw's, for the grid of cells that carries most."""
    low, high = _workspace(places)

    def in_cells(points: Floats, across: int) -> Any:
        return np.floor((points - low) / np.maximum(high - low, 1e-9) * across).clip(0, across - 1)

    return max(
        bits_per_choice(across**2, float((in_cells(estimates, across) == in_cells(places, across)).all(axis=1).mean()))
        for across in (2, 4, 8)
    )
