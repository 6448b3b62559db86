"""Real recordings through an amplifier's faults. benchmarks/faults.py measures them on everybody."""

from dataclasses import replace

import numpy as np
import pytest

from bci_assist.calibration.ssvep.scores import LookScores
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.simulation.faults import FAULTS, decode_through
from bci_assist.values.stimulus import periodic_stimuli
from support.data import DATA, needs_data

pytestmark = needs_data
CHOSEN = [name for name in FAULTS if name.startswith(("lumps", "5 % of 12", "rate"))]


def beginning(path, seconds):
    recording = read_edf(DATA / path, annotations=True)
    notes = tuple(note for note in recording.annotations if note.end < seconds)
    return replace(recording, samples=recording.samples[: round(seconds * recording.info.rate)], annotations=notes)


@pytest.mark.parametrize("name", CHOSEN)
def test_looks_are_still_detected(name):
    recording, scores = beginning("led/p03/test-1.edf", 160), LookScores()
    scores.add(
        decode_through(recording, FAULTS[name], DecodingPlan(periodic_stimuli((13, 17, 21)))),
        recording.annotations,
        160,
    )
    assert scores.figures()["hit_pct"] >= 85
    assert scores.figures()["wrong_pct"] <= 5


@pytest.mark.parametrize("name", CHOSEN)
def test_held_blinks_keep_their_time(name):
    recording = beginning("held/p01/test-1.edf", 90)
    true, found = (
        np.array([e["onset"] for e in decode_through(recording, FAULTS[key], DecodingPlan(())) if e["event"] == "hold"])
        for key in ("none", name)
    )
    settled = true[true > 10]  # losses in the first moments cannot be told from jitter, and skew the clock for a while
    assert len(settled) > 10
    # A lost packet can take a lid's movement with it, and that hold is then missed.
    assert np.mean([np.abs(found - onset).min() < 0.1 for onset in settled]) >= (0.7 if FAULTS[name].loss else 0.95)
    assert len(found) <= len(true) + 1
