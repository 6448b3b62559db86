import re
from dataclasses import replace

import numpy as np
import pytest

from bci_assist.calibration.details import describe_electrodes, describe_looks
from bci_assist.calibration.ssvep.fit import calibrate_looks
from bci_assist.calibration.ssvep.window_lengths import accuracy_by_window, shortest_accurate
from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.values.eeg import Annotation, Recording, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli
from support.data import noise_with_looks, write_edf
from support.gaze import gaze_recording

FREQUENCIES = (9.0, 13.0)
STIMULI = periodic_stimuli(FREQUENCIES)


def session(amplitude, seed=0, look_s=5.0):
    looks = [(4 + 9 * i, 4 + 9 * i + look_s, FREQUENCIES[i % 2]) for i in range(6)]
    notes = [Annotation(begin, look_s, f"look {hz:g}") for begin, _, hz in looks]
    notes += [Annotation(end, 4, "rest") for _, end, _ in looks]
    samples = noise_with_looks(128, 58, 3, looks, amplitude, seed)
    return Recording(StreamInfo(128, ("Oz", "O1", "O2")), samples, tuple(notes))


def test_a_weaker_response_needs_a_longer_window_and_noise_has_none():
    strong, weak, none = (accuracy_by_window([session(amplitude)], STIMULI) for amplitude in (8, 2, 0))
    assert shortest_accurate(strong) == 0.5
    assert 1 <= shortest_accurate(weak) <= 4
    assert shortest_accurate(none) is None
    assert max(accuracy_by_window([session(8, look_s=2.5)], STIMULI)) == 2


def test_fbcca_takes_the_shortest_window_only_when_asked_and_then_lets_go_sooner():
    def first_stop(shortest_window):
        looks = calibrate_looks([session(8)], STIMULI, shortest_window=shortest_window)
        assert looks.quality["window_s"] == 0.5
        plan = DecodingPlan(STIMULI, "fbcca", look_model=looks.models["fbcca"])
        events = [event for event in decode_recording(session(8, seed=1), plan) if event["event"] == "look"]
        assert [event["hz"] for event in events if event["t"] < 8][-1] == 9
        return next(event["t"] for event in events if event["t"] > 8) - 9

    assert 0 < first_stop(True) < 0.6
    assert first_stop(False) > 1


def test_the_spectra_peak_where_the_person_looked_on_the_channel_that_responds():
    details = describe_looks([session(6).pick([2, 1, 0])], STIMULI)
    spectra = details["spectra"]
    assert spectra["channel"] == "Oz"
    assert [spectra["hz"][np.argmax(db)] for _, db in spectra["looks"]] == list(FREQUENCIES)
    for _, fundamental, harmonic in details["responses_db"]:
        assert fundamental > 15
        assert abs(harmonic) < 6


def test_an_electrode_that_comes_loose_part_way_is_named():
    samples = session(6).samples
    samples[len(samples) // 2 :, 1] = 0
    judged = describe_electrodes([replace(session(6), samples=samples)])
    assert [one["quality"] for one in judged] == ["good", "flat", "good"]
    assert 30 < judged[1]["good_pct"] < 70


def test_a_held_blink_lasts_longer_than_an_ordinary_one_and_both_close_upwards(strong):
    details = strong.blinks.details
    blink, hold = (details["shapes"][kind] for kind in ("blink", "hold"))
    assert max(blink["durations_s"]) < 0.5 < min(hold["durations_s"])
    later = details["times_s"].index(0.6)
    assert max(blink["quartiles"][1]) == pytest.approx(np.abs(blink["quartiles"][1]).max())
    assert hold["quartiles"][1][later] > 3 * abs(blink["quartiles"][1][later])
    assert len(strong.looks.model_dump_json(include={"details"})) < 10_000


def test_a_gaze_calibration_gets_its_errors_in_px_and_cm_and_its_itr(cli, report, tmp_path):
    assert cli("calibrate", "--profile", "Ann", "--from", write_edf(tmp_path / "a.edf", gaze_recording()))[0] == 0
    text = report("Ann")
    assert re.search(r"Always guessing the centre 2\d\d px \(6\.\d cm\) Information rate \(ITR\) \d+\.\d bit/min", text)
    assert "Error at each place" in text
    assert "blink-only" not in text.lower()
