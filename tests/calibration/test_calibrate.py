"""Calibrating a profile from annotated recordings."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bci_assist.calibration.ssvep.scores import LookScores, bits_per_choice
from bci_assist.calibration.trials import folds
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.person.head import PEOPLE, Traits
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.eeg import Annotation, Recording, StreamInfo
from support.data import write_edf
from support.live import json_lines

LEDS = (13.0, 17.0, 21.0)
session = cache(lambda seed=0: cued_recording(PEOPLE["strong"], LEDS, repeats=3, gestures=9, seed=seed))


def keeping(wanted):
    return replace(session(), annotations=tuple(note for note in session().annotations if wanted(note)))


def stored(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


@pytest.fixture
def calibrate(cli, tmp_path):
    def run(*recordings, options=()):
        files = [write_edf(tmp_path / f"{i}.edf", recording) for i, recording in enumerate(recordings)]
        return cli("calibrate", "--profile", "Ann", "--from", *files, *options)

    return run


@pytest.mark.slow
def test_a_calibration_is_plain_data_and_serves_another_sitting(cli, calibrate, tmp_path, caplog):
    code, output, _ = calibrate(session())
    assert code == 0
    assert "cross-validated over 9 looks" in output
    assert "too weak" not in output
    shown = json.loads(cli("profile", "show", "Ann", "--json")[1])
    assert shown["frequencies"] == {"up": 13, "right": 17, "down": 21}
    saved = json.loads((ProfileStore().folder("Ann") / "calibration-1.json").read_text())
    assert set(saved["looks"]["models"]) == {"default", "fbcca", "emsi", "psd-threshold", "svm"}

    other = write_edf(tmp_path / "other.edf", session(1))
    figures = json.loads(cli("evaluate", other, "--profile", "Ann", "--json")[1])
    assert figures["looks"]["hit_pct"] > 85
    assert figures["looks"]["itr_bits_per_min"] > 12
    assert sum(figures["looks"]["confusion"]["17"].values()) == 3
    assert figures["blinks"]["hold_recall_pct"] > 85
    assert "meant / reported" in cli("evaluate", other, "--profile", "Ann")[1]

    shuffled = write_edf(tmp_path / "shuffled.edf", session(1).pick(range(9, -1, -1)))
    assert cli("decode", shuffled, "--profile", "Ann") == cli("decode", other, "--profile", "Ann")

    fewer = write_edf(tmp_path / "fewer.edf", session(1).pick([0, 1, 2]))
    assert {event["hz"] for event in json_lines(cli("decode", fewer, "--profile", "Ann")[1])} == {*LEDS, None}
    assert "so it is not used" in caplog.text


@pytest.mark.slow
def test_a_refusal_names_the_cause_and_leaves_the_old_calibration(calibrate, home):
    calibrate(session())
    before = stored(home)
    for recordings, message in [
        ([keeping(lambda note: note.onset < 45)], "too little data"),
        ([keeping(lambda note: note.hz in (13, None))], "class is missing"),
        ([keeping(lambda note: note.hz != 21)], "no looks at 21 Hz"),
        ([keeping(lambda note: note.kind == "rest")], "nothing to calibrate from"),
        ([session().pick([0, 1, 8, 9])], "montage differs"),
        ([session(), session().pick([0, 1, 8, 9])], "montages differ"),
        ([session().pick([8, 9])], "no channel for its `look`"),
        ([replace(session(), annotations=(Annotation(1, 5, "look up"),))], "Cannot read the annotation 'look up'"),
    ]:
        code, _, errors = calibrate(*recordings)
        assert (code, len(errors.splitlines()), stored(home)) == (1, 1, before)
        assert message in errors


@pytest.mark.slow
def test_new_electrodes_with_no_rest_replace_the_looks_and_keep_the_blinks_and_the_old_file(calibrate):
    calibrate(session())
    old = ProfileStore().load("Ann").calibration
    code, output, _ = calibrate(keeping(lambda note: note.hz).pick([0, 1, 4]), options=["--replace"])
    new = ProfileStore().load("Ann").calibration
    assert (code, new.looks.channels, new.blinks) == (0, ("Oz", "O1", "POz"), old.blinks)
    assert "no rest" in output
    assert (ProfileStore().folder("Ann") / "calibration-1.json").exists()


@pytest.mark.slow
def test_it_says_when_the_response_is_too_weak(calibrate):
    code, output, _ = calibrate(cued_recording(Traits(0.0), LEDS, repeats=3))
    assert code == 0
    assert "too weak to use" in output


def test_each_trial_is_held_out_once_and_whole():
    seen = []
    for (training,), (held_out,) in folds([session()]):
        assert not set(training.annotations) & set(held_out)
        seen += [note for note in held_out if note.kind != "rest"]
    assert sorted(seen, key=lambda note: note.onset) == [n for n in session().annotations if n.kind != "rest"]


def test_the_figures_of_a_case_worked_by_hand():
    notes = [Annotation(0, 5, "look 10"), Annotation(5, 12, "rest"), Annotation(20, 5, "look 12")]
    changes = [(2, 10), (5.5, None), (9, 12), (10, None), (23, 10), (24, None)]
    scores = LookScores()
    scores.add([{"t": t, "event": "look", "hz": hz} for t, hz in changes], notes, 30)
    assert scores.figures() == {
        "hit_pct": 50,
        "wrong_pct": 25,
        "start_s": 3.5,
        "stop_s": 0.5,
        "drift_pct": 10,
        "false_starts_per_min": 6,
        "itr_bits_per_min": 0,
    }
    assert (bits_per_choice(4, 1), bits_per_choice(4, 0.9)) == (2, pytest.approx(1.3725, abs=1e-4))


def test_flat_trials_do_not_count(calibrate):
    dead = Recording(
        StreamInfo(256, ("Oz",)), np.zeros((len(session().samples), 1)), keeping(lambda n: n.hz).annotations
    )
    assert "flat" in calibrate(dead)[2]
