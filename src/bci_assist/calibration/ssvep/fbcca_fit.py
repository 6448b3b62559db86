"""Thresholds for `fbcca`: what the person's scores reach when they are not looking at that stimulus."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.fbcca import WINDOW_S, FilterBankScores
from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Recording
from bci_assist.values.stimulus import Stimulus

EXCEEDED_PCT = 1.5
_FEWEST_WINDOWS = 20


def fit_fbcca(recordings: Sequence[Recording], stimuli: Sequence[Stimulus], window_s: float = WINDOW_S) -> Model:
    # A short window at the start of a rest would hold nothing but the fading response to the look before.
    settled_s = max(window_s, WINDOW_S)
    resting: list[list[float]] = [[] for _ in stimuli]
    elsewhere: list[list[float]] = [[] for _ in stimuli]
    for recording in recordings:
        setup = SsvepSetup(recording.info, tuple(stimuli))
        for t, scores, _ in FilterBankScores(setup, setup.frequencies, window_s).feed(Chunk(0, recording.samples)):
            for note in (note for note in recording.annotations if note.onset + settled_s <= t <= note.end):
                for i, stimulus in enumerate(stimuli):
                    if note.kind == "rest":
                        resting[i].append(scores[i])
                    elif note.hz and not stimulus.has_frequency(note.hz):
                        elsewhere[i].append(scores[i])
    background = resting if len(resting[0]) >= _FEWEST_WINDOWS else elsewhere
    if min(map(len, background)) < _FEWEST_WINDOWS:
        raise UserError(f"there is too little rest, and the looks are too short for its {window_s:g} s window")
    thresholds = [float(np.percentile(scores, 100 - EXCEEDED_PCT)) for scores in background]
    return {
        "version": 1,
        "frequencies": [stimulus.hz for stimulus in stimuli],
        "thresholds": thresholds,
        "window_s": window_s,
    }
