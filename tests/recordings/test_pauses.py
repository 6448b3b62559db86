"""A pause is reported, and nothing is decoded, scored or learnt across it."""

import json

import numpy as np
import pytest

from bci_assist.recordings.decodable import decodable_chunks, load_recording
from bci_assist.recordings.reading import open_recording
from bci_assist.sources.replay import ReplaySource
from support.data import noise_with_looks
from support.formats import edf_bytes, write_brainvision
from support.live import json_lines

RATE = 128


@pytest.fixture
def paused(tmp_path):
    """A look from 12 s, a pause from 17 to 77 s with a step of 2 mV, and another look from 89 s."""
    samples = noise_with_looks(RATE, 37, 3, [(12, 17, 13), (29, 35, 17)])
    samples[17 * RATE :] += 2000
    signals = [(label, "uV", RATE, column) for label, column in zip(("O1", "O2", "Fp1"), samples.T, strict=True)]
    notes = [b"+12\x158\x14look 13\x14", b"+89\x156\x14look 17\x14"]
    (tmp_path / "a.edf").write_bytes(edf_bytes(signals, starts=[*range(17), *range(77, 97)], notes=notes))
    return tmp_path / "a.edf"


def test_a_look_ends_with_the_signal_and_later_events_keep_their_time(cli, paused, caplog):
    first, lost, second, _ = json_lines(cli("decode", paused, "--frequencies", "13,17")[1])
    assert (first["hz"], lost["hz"], second["hz"]) == (13, None, 17)
    assert lost["t"] == pytest.approx(17, abs=0.02)
    assert 89 < second["t"] < 92
    assert "a pause of 60 s at 17 s" in caplog.text


def test_a_trial_that_the_pause_breaks_is_neither_scored_nor_learnt(cli, paused, caplog):
    assert json.loads(cli("inspect", paused, "--json")[1])["pauses"] == [{"onset": 17, "seconds": 60}]
    recording = load_recording(paused, open_recording(paused))
    assert (recording.seconds, [note.text for note in recording.annotations]) == (97, ["look 17"])
    assert "leaving out the trials that have a pause in them (1)" in caplog.text


def test_a_replay_is_silent_during_the_pause(paused):
    clock = iter([0, 0, 16.5, 17.25, 76.5, 77.25])
    source = ReplaySource(paused, lambda: next(clock))
    source.open()
    spans = [chunk and (chunk.start / RATE, chunk.end / RATE) for chunk in (source.read() for _ in range(5))]
    assert spans == [None, None, (16.5, 17), None, (77, 77.25)]


def test_a_moments_loss_is_bridged_but_a_stop_of_unknown_length_is_not(tmp_path):
    markers = ["New Segment,,1,1,0,20250101100000000000", "New Segment,,101,1,0,20250101100001050000"]
    path = write_brainvision(tmp_path / "a.vhdr", ["O1"], 100, np.ones((300, 1)), [*markers, "New Segment,,201,1,0"])
    spans = [(chunk.start, chunk.end) for chunk in decodable_chunks(open_recording(path))]
    assert spans == [(0, 100), (100, 205), (206, 306)]
