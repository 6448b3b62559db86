"""The windows and places of `gaze <x> <y>` annotations, and the lights that were shown."""

from collections.abc import Sequence

import numpy as np

from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Floats, Recording
from bci_assist.values.gaze import LIGHTS, LIGHTS_NOTE, WINDOW_S, GazeLights

FEWEST_TRIALS = 16
FEWEST_PLACES = 9
SHORTEST_S = 0.9 * WINDOW_S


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
    """The end of each trial, when the eyes have long arrived."""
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
    is_sound = min(lights.width, lights.height) > 0 and len(frequencies) == len(LIGHTS)
    return lights if is_sound and np.isfinite(lights.frequencies).all() else otherwise
