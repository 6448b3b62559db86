"""Thresholds for `fbcca`: what the person's scores reach when they are not looking at that stimulus."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.fbcca import WINDOW_S, FilterBankScores
from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Recording

EXCEEDED_PCT = 1.5
_FEWEST_WINDOWS = 20


def fit_fbcca(recordings: Sequence[Recording], frequencies: Sequence[float], window_s: float = WINDOW_S) -> Model:
    # A short window at the start of a rest would hold nothing but the fading response to the look before.
    settled_s = max(window_s, WINDOW_S)
    resting: list[list[float]] = [[] for _ in frequencies]
    elsewhere: list[list[float]] = [[] for _ in frequencies]
    for recording in recordings:
        setup = SsvepSetup(recording.info, tuple(frequencies))
        for t, scores, _ in FilterBankScores(setup, setup.frequencies, window_s).feed(Chunk(0, recording.samples)):
            for note in (note for note in recording.annotations if note.onset + settled_s <= t <= note.end):
                for i, hz in enumerate(frequencies):
                    if note.kind == "rest":
                        resting[i].append(scores[i])
                    elif note.hz and note.hz != hz:
                        elsewhere[i].append(scores[i])
    background = resting if len(resting[0]) >= _FEWEST_WINDOWS else elsewhere
    if min(map(len, background)) < _FEWEST_WINDOWS:
        raise UserError(f"there is too little rest, and the looks are too short for its {window_s:g} s window")
    thresholds = [float(np.percentile(scores, 100 - EXCEEDED_PCT)) for scores in background]
    return {"version": 1, "frequencies": list(frequencies), "thresholds": thresholds, "window_s": window_s}
