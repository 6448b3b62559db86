"""What every SSVEP decoder must do."""

import json
import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.calibration.ssvep.fit import decoder_fits
from bci_assist.decoders.pipeline import make_decoder
from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli
from support.data import noise_with_looks

FREQUENCIES = (10.0, 15.0, 12.0, 8.57)
FITS = decoder_fits()
STIMULI = periodic_stimuli(FREQUENCIES)
LABELS = ("Oz", "O1", "O2", "PO3")
INFO = StreamInfo(250.0, LABELS)
pytestmark = pytest.mark.parametrize("name", DECODERS)


@cache
def model_for(name, info):
    looks = [(8 + 10 * i, 14 + 10 * i, hz) for i, hz in enumerate(FREQUENCIES * 2)]
    notes = [Annotation(begin, 6, f"look {hz}") for begin, _, hz in looks]
    notes += [Annotation(end, 4, "rest") for _, end, _ in looks] + [Annotation(0, 8, "rest")]
    recording = Recording(info, noise_with_looks(info.rate, 90, len(info.labels), looks, seed=9), tuple(notes))
    return json.loads(json.dumps(FITS[name]([recording], STIMULI), allow_nan=False)) if name in FITS else None


def decoder(name, info=INFO, calibrated=False):
    model = model_for(name, info) if calibrated or name == "svm" else None
    return make_decoder(name, SsvepSetup(info, STIMULI, model=model))


def share(readings, begin, end, look):
    return np.mean([reading.look == look for reading in readings if begin <= reading.t <= end])


@pytest.mark.parametrize("calibrated", [False, True])
def test_it_names_each_look_and_says_when_there_is_none(name, calibrated):
    looks = [(20 + 12 * i, 27 + 12 * i, hz) for i, hz in enumerate(FREQUENCIES)]
    readings = decoder(name, calibrated=calibrated).feed(Chunk(0, noise_with_looks(250, 70, 4, looks)))
    assert share(readings, 4, 20, None) > 0.8
    for index, (begin, end, _) in enumerate(looks):
        assert share(readings, begin + 4, end, index) > 0.8
        strengths = np.mean([reading.strengths for reading in readings if begin + 4 <= reading.t <= end], axis=0)
        assert strengths.argmax() == index
    assert all(0 <= strength <= 1 for reading in readings for strength in reading.strengths)
    assert all(0 < later.t - earlier.t <= 0.3 for earlier, later in pairwise(readings))


@pytest.mark.parametrize(("rate", "channels", "mains"), [(100, 1, 60), (128, 2, 50), (2000, 3, 60), (500, 32, 50)])
def test_any_rate_montage_offset_and_mains(name, rate, channels, mains):
    info = StreamInfo(float(rate), ("Oz", *(f"P{i}" for i in range(1, channels))))
    samples = noise_with_looks(rate, 24, channels, [(16, 24, 12)])
    samples += 4000 + 40 * np.sin(2 * np.pi * mains * np.arange(len(samples)) / rate)[:, np.newaxis]
    readings = decoder(name, info).feed(Chunk(0, samples))
    assert share(readings, 6, 16, None) > 0.7
    assert share(readings, 20, 24, 2) > 0.8


@settings(max_examples=5)
@given(cuts=st.lists(st.integers(1, 2499), unique=True, min_size=1, max_size=60))
def test_it_is_causal_and_chunking_changes_nothing(name, cuts):
    samples = noise_with_looks(250, 10, 4, [(5, 10, 15)])
    whole, piecewise = decoder(name).feed(Chunk(0, samples)), decoder(name)
    for begin, end in pairwise([0, *sorted(cuts), len(samples)]):
        assert piecewise.feed(Chunk(begin, samples[begin:end])) == [r for r in whole if begin < round(r.t * 250) <= end]


def test_missing_samples_end_a_look(name):
    subject = decoder(name)
    assert subject.feed(Chunk(0, noise_with_looks(250, 16, 4, [(10, 16, 12)])))[-1].look == 2
    after = subject.feed(Chunk(5000, noise_with_looks(250, 5, 4, seed=1)))
    assert after[0].t > 20
    assert after[0].look != 2


def test_flat_and_duplicated_channels_are_no_look(name):
    assert not any(r.look is not None for r in decoder(name).feed(Chunk(0, np.full((2500, 4), 7.0))))
    twins = np.repeat(noise_with_looks(250, 20, 1), 4, axis=1)
    assert share(decoder(name).feed(Chunk(0, twins)), 0, 20, None) > 0.8


def test_a_calibration_serves_a_frequency_that_was_stored_with_other_digits(name):
    model, chunk = model_for(name, INFO), Chunk(0, noise_with_looks(250, 12, 4, [(6, 12, 8.57)]))
    rounded = json.loads(re.sub(r'("hz": |"frequencies": \[10.0, 15.0, 12.0, )8.57', r"\g<1>8.5", json.dumps(model)))
    exact, near = (make_decoder(name, SsvepSetup(INFO, STIMULI, model=each)).feed(chunk) for each in (model, rounded))
    assert (rounded != model) == (name not in ("t2circ", "svm"))  # those two store no frequencies
    assert near == exact
