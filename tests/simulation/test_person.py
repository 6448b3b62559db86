"""The simulated person is worth something only while it is honest."""

import numpy as np
import pytest
from scipy import signal

from bci_assist.calibration.ssvep.scores import LookScores
from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.simulation.person.head import INFO, PEOPLE, Traits
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.stimulus import Stimulus, periodic_stimuli
from support.data import DATA, needs_data
from support.scenario import Scenario

LEDS = (13.0, 17.0, 21.0)


def fbcca_on(recordings):
    """The share of looks that are hits, and the seconds for which the average look is named rightly."""
    scores = LookScores()
    for recording in recordings:
        scores.add(
            decode_recording(recording, DecodingPlan(periodic_stimuli(LEDS), "fbcca")),
            recording.annotations,
            recording.seconds,
        )
    return scores.figures()["hit_pct"], (scores.reported_s - scores.wrong_s) / len(scores.hits)


@needs_data
def test_fbcca_does_about_as_well_on_them_as_on_the_best_middle_and_worst_real_person():
    real = [
        fbcca_on(read_edf(path, annotations=True) for path in person.glob("test-*.edf"))
        for person in (DATA / "led").iterdir()
    ]
    for name, pick in {"strong": np.max, "median": np.median, "weak": np.min}.items():
        hits, seconds = fbcca_on([cued_recording(PEOPLE[name], LEDS, repeats=16)])
        assert hits == pytest.approx(pick(real, axis=0)[0], abs=12), name  # two standard errors of 48 looks
        assert seconds == pytest.approx(pick(real, axis=0)[1], abs=0.25), name


def test_a_wrong_flicker_moves_nothing(monkeypatch):
    true_light = Stimulus.luminance
    monkeypatch.setattr(Stimulus, "luminance", lambda self, clock, *more: true_light(self, clock * 144 / 60, *more))
    world = Scenario()
    before = world.pointer
    world.looks("left", 10)
    assert before.x - world.pointer.x < 10


def spectrum(world, seconds):
    heard = []
    world.amplifier = lambda samples: heard.append(samples) or samples
    world.wait(seconds)
    hz, power = signal.welch(np.concatenate(heard)[:, 0], INFO.rate, nperseg=1024)
    return lambda at: power[np.abs(hz - at).argmin()]


def test_its_eeg_has_harmonics_leakage_hum_a_falling_spectrum_and_alpha_behind_closed_eyes():
    world = Scenario({"pointer.layout": "around-pointer", "pointer.speed": 0.1}, who=Traits(300.0))
    world.person.look_at("left")
    looking = spectrum(world, 20)
    assert looking(12) > 5 * looking(24) > 25 * looking(27)
    assert looking(12) > 10 * looking(15) > 30 * looking(17)
    assert looking(50) > 10 * looking(45)
    assert looking(2) > 3 * looking(32)

    world.engine.controller.sleep()
    open_eyes = spectrum(world, 20)
    world.person.lids.close(world.t, 20)
    assert spectrum(world, 20)(10.3) > 4 * open_eyes(10.3)


def test_it_blinks_about_fifteen_times_a_minute(world):
    world.engine.feed = lambda _: None
    onsets = set()
    while world.t < 300:
        world.wait(0.4)
        onsets.add(world.person.lids.onset)
    assert len(onsets) / 5 == pytest.approx(15, abs=4)
