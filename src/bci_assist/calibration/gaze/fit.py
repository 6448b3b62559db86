"""Fits both gaze estimators to `gaze <x> <y>` trials, scores each on unseen places, and keeps the better."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np

from bci_assist.calibration.ssvep.scores import bits_per_choice
from bci_assist.decoders.gaze.decoder import ESTIMATORS, GazeDecoder, GazeEstimator
from bci_assist.decoders.gaze.rings import RingsEstimator
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import GazeCalibration
from bci_assist.values.eeg import Annotation, Floats, Recording
from bci_assist.values.gaze import LIGHTS, LIGHTS_NOTE, WINDOW_S, GazeLights

TRIAL_S = 6.0  # as the paper supposes, for its ITR
# To be of use it must beat guessing the centre by this share, and by so many standard errors that luck cannot.
LEAST_GAIN = 0.15
SURE_BY = 3.0

FEWEST_TRIALS = 16
FEWEST_PLACES = 9
SHORTEST_S = 0.9 * WINDOW_S


def calibrate_gaze(recordings: Sequence[Recording], otherwise: GazeLights) -> GazeCalibration:
    """Fits and cross-validates the estimators. `otherwise` are the lights of recordings that name none."""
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
        "polar_errors": RingsEstimator(info, lights).polar_errors(features[RingsEstimator.name], places),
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
    """Scores a calibration on other recordings, which must hold its channels in its order."""
    (windows, places), decoder = gaze_trials(recordings), GazeDecoder(recordings[0].info, gaze.model)
    return gaze_figures(np.array([decoder.place(window) for window in windows]), places, decoder.lights)


def distances(estimates: Floats, places: Floats, lights: GazeLights) -> Floats:
    """Returns each estimate's distance from its place, in px."""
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


def _held_out(estimator: GazeEstimator, features: Any, places: Floats) -> Floats:
    """Estimates each place with a model that was fitted without it, including the choice of features."""
    estimates, workspace = np.empty_like(places), _workspace(places)
    for place in np.unique(places, axis=0):
        here = (places == place).all(axis=1)
        model = estimator.fit(features[~here], places[~here])
        estimates[here] = [estimator.estimate(model, each) for each in features[here]]
    return estimates.clip(*workspace)


def _workspace(places: Floats) -> Floats:
    return np.array([places.min(axis=0), places.max(axis=0)])


def _bits(estimates: Floats, places: Floats) -> float:
    """Returns Wolpaw's bits for each trial, for the grid of cells that carries most."""
    low, high = _workspace(places)

    def in_cells(points: Floats, across: int) -> Any:
        return np.floor((points - low) / np.maximum(high - low, 1e-9) * across).clip(0, across - 1)

    return max(
        bits_per_choice(across**2, float((in_cells(estimates, across) == in_cells(places, across)).all(axis=1).mean()))
        for across in (2, 4, 8)
    )


def place_of(note: Annotation) -> tuple[float, float]:
    words = note.text.split()[1:]
    try:
        x, y = (float(word.strip(",;").replace(",", ".")) for word in words)
    except ValueError:
        x = y = -1.0
    if not (0 <= x <= 1 and 0 <= y <= 1):
        raise UserError(
            f"Cannot read the annotation {note.text!r}. Write it like `gaze 0.25 0.5`: from 0 to 1, from the top left."
        )
    return x, y


def gaze_trials(recordings: Sequence[Recording]) -> tuple[list[Floats], Floats]:
    """Returns the last window of each trial, when the eyes have long arrived, and the places as (trial, 2)."""
    windows, places = [], []
    for recording in recordings:
        length = round(WINDOW_S * recording.info.rate)
        for note in (note for note in recording.annotations if note.kind == "gaze"):
            place, end = place_of(note), max(length, round(note.end * recording.info.rate))
            if note.duration >= SHORTEST_S and len(window := recording.samples[end - length : end]) == length:
                windows.append(np.nan_to_num(window))
                places.append(place)
    if len(places) < FEWEST_TRIALS or len(set(places)) < FEWEST_PLACES:
        raise UserError(
            f"There is too little gaze in the recordings: {len(places)} whole trials at {len(set(places))} places. "
            f"Record at least {FEWEST_TRIALS} of {WINDOW_S:g} s, at {FEWEST_PLACES} places; an 8 × 8 grid is better."
        )
    return windows, np.array(places)


def lights_shown(recordings: Sequence[Recording], otherwise: GazeLights) -> GazeLights:
    notes = {note.text for recording in recordings for note in recording.annotations if note.kind == LIGHTS_NOTE}
    if len(notes) > 1:
        raise UserError("The lights or the screen changed during the gaze trials. Calibrate again, with one set-up.")
    try:
        _, kind, width, height, *frequencies = notes.pop().split()
        lights = GazeLights(kind, int(width), int(height), tuple(map(float, frequencies)))
    except (KeyError, ValueError):  # none, or another program's note
        return otherwise
    is_valid = min(lights.width, lights.height) > 0 and len(frequencies) == len(LIGHTS)
    return lights if is_valid and np.isfinite(lights.frequencies).all() else otherwise
