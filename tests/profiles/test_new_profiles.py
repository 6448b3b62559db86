"""The frequencies that a profile begins with."""

from itertools import combinations

import pytest

from bci_assist.calibration.ssvep.sweep import frequencies_clash
from bci_assist.profiles.store import ProfileStore, presets_folder
from bci_assist.stimuli.limits import is_high_risk

PAPERS_OWN = {"pointer-paper", "edge-leds-paper"}
FIRST_RELEASE = {"up": 10.0, "down": 15.0, "left": 12.0, "right": 8.57}


@pytest.mark.parametrize("preset", sorted({path.stem for path in presets_folder().glob("*.toml")} - PAPERS_OWN))
def test_a_new_profile_keeps_out_of_the_high_risk_band(preset):
    store = ProfileStore()
    store.create("Ann", preset)
    frequencies = store.load("Ann").settings.frequencies.values()
    assert len(frequencies) == 4
    assert not any(map(is_high_risk, frequencies))
    assert preset == "gaze-paper" or not any(map(frequencies_clash, combinations(frequencies, 2)))


def test_the_default_profile_the_papers_preset_and_a_stored_profile_keep_15_hz():
    store = ProfileStore()
    assert store.load("default").settings.frequencies == FIRST_RELEASE
    store.change("default", {"pointer.speed": 2})
    store.create("Paper", "pointer-paper")
    store.create("Old")
    (store.folder("Old") / "profile.toml").write_text("version = 1\n")
    assert [store.load(name).settings.frequencies for name in ("default", "Paper", "Old")] == [FIRST_RELEASE] * 3
