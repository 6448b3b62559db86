"""The gaze estimators, fitted and scored on recordings."""

import json
from dataclasses import replace

import numpy as np
import pytest

from bci_assist.calibration.gaze.fit import calibrate_gaze
from bci_assist.decoders.gaze.rings import aicc, regress
from bci_assist.values.eeg import Annotation
from bci_assist.values.gaze import PAPER_LIGHTS
from support.data import write_edf
from support.gaze import gaze_recording
from support.live import json_lines

OTHER_PLACES = [(x, y) for x in (0.2, 0.4, 0.6, 0.8) for y in (0.25, 0.45, 0.65, 0.8)]


@pytest.fixture
def calibrated(cli, tmp_path):
    code, output, _ = cli("calibrate", "--profile", "Ann", "--from", write_edf(tmp_path / "a.edf", gaze_recording()))
    assert (code, "Pointing by gaze can be chosen" in output) == (0, True)


def test_decode_places_gaze_that_it_has_not_seen_and_is_causal(cli, tmp_path, calibrated):
    def decode():
        return json_lines(cli("decode", path, "--profile", "Ann", "--decoder", "gaze-rings")[1])

    path = write_edf(tmp_path / "b.edf", replace(gaze_recording(OTHER_PLACES, seed=1), annotations=()))
    events = decode()
    at = {event["t"]: (event["x"], event["y"]) for event in events}
    errors = [np.hypot(*np.subtract(at[4.0 * number], place)) for number, place in enumerate(OTHER_PLACES, 1)]
    assert np.mean(errors) < 0.06
    assert all(0.15 <= value <= 0.85 for place in at.values() for value in place), "clamped to the workspace"
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert 50 < len(cut := decode()) < len(events)
    assert cut == events[: len(cut)]


def test_evaluate_sets_the_error_beside_the_centre_guess(cli, tmp_path, calibrated):
    path = write_edf(tmp_path / "b.edf", gaze_recording(OTHER_PLACES, seed=1))
    figures = json.loads(cli("evaluate", path, "--profile", "Ann", "--json")[1])["gaze"]
    assert figures["error_px"] < 50 < 200 < figures["centre_error_px"]
    assert "Guessing the centre" in cli("evaluate", path, "--profile", "Ann")[1]
    assert "needs a calibration of its own" in cli("evaluate", path, "--profile", "default")[2]


def test_both_estimators_beat_the_centre_on_a_clear_response_and_the_better_is_kept():
    quality = calibrate_gaze([gaze_recording()], PAPER_LIGHTS).quality
    errors = {name: quality[f"{name}_error_px"] for name in ("rings", "ridge")}
    assert max(errors.values()) < 0.5 * quality["centre_error_px"]
    assert quality["error_px"] == errors[quality["estimator"]] == min(errors.values())


@pytest.mark.parametrize("seed", range(3))
def test_pure_noise_flatters_the_papers_measure_but_not_ours(seed):
    calibration = calibrate_gaze([gaze_recording(amplitude=0, seed=seed)], PAPER_LIGHTS)
    quality = calibration.quality
    assert max(px for px, _ in calibration.details["polar_errors"].values()) < 0.4 * quality["centre_error_px"]
    assert quality["rings_error_px"] > quality["centre_error_px"]
    assert quality["error_px"] > 0.95 * quality["centre_error_px"]
    assert not quality["usable"]


def test_after_noise_the_profile_refuses_the_mode_with_the_reason(cli, tmp_path):
    noise = write_edf(tmp_path / "noise.edf", gaze_recording(amplitude=0))
    reason = "not clearly better than always guessing the centre"
    assert reason in cli("calibrate", "--profile", "Ann", "--from", noise)[1]
    for words in (
        ("decode", noise, "--profile", "Ann", "--decoder", "gaze-rings"),
        ("run", "--profile", "Ann", "--decoder", "gaze-rings"),
        ("profile", "set", "Ann", "policy.desktop", "Gaze"),
        ("profile", "set", "Ann", "decoder.name", "gaze-rings"),
    ):
        code, _, errors = cli(*words)
        assert (code, reason in errors) == (1, True)


def test_noise_does_not_replace_a_usable_calibration(cli, tmp_path, calibrated):
    noise = write_edf(tmp_path / "noise.edf", gaze_recording(amplitude=0))
    assert "the one in use stays" in cli("calibrate", "--profile", "Ann", "--from", noise)[1]
    assert cli("profile", "set", "Ann", "pointer.method", "gaze")[0] == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [("gaze 300 200", "from 0 to 1"), ("gaze left", "like `gaze 0.25 0.5`"), ("Gaze 0,25; 0,5", "too little gaze")],
)
def test_annotations_that_cannot_serve_are_explained(cli, tmp_path, text, message):
    recording = replace(gaze_recording(OTHER_PLACES[:2]), annotations=(Annotation(0, 4, text),))
    code, _, errors = cli("calibrate", "--profile", "Ann", "--from", write_edf(tmp_path / "a.edf", recording))
    assert (code, message in errors) == (1, True)


def test_elimination_keeps_what_refitting_from_scratch_would():
    random = np.random.default_rng(0)
    features = random.normal(size=(64, 12))
    goal = features[:, :3] @ (3, -2, 1) + random.normal(size=64)

    def squares(kept):
        return np.linalg.lstsq(np.c_[features[:, kept], np.ones(64)], goal)[1][0]

    models = [list(range(12))]
    while len(last := models[-1]) > 1:
        models.append(min(([each for each in last if each != out] for out in last), key=squares))
    best = min(models, key=lambda kept: aicc(squares(kept), 64, len(kept)))
    assert sorted(regress(features, goal).features) == best
