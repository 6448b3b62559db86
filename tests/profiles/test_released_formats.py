"""What a release stored must open whole for ever. Never edit the files in format-N: add a folder for the next."""

import shutil
from pathlib import Path

from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.ssvep.sequential.model import from_model
from bci_assist.language.predictor import Predictor
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.layouts import usable_layout
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.stimulus import periodic_stimuli


def test_a_home_in_format_1_opens_whole(home):
    shutil.copytree(Path(__file__).with_name("format-1"), home)
    profile = ProfileStore().load("Simulated")
    settings, calibration = profile.settings, profile.calibration
    assert settings.keyboard.phrases == ("Tea, please.", "Zoë!")
    assert settings.applications["gimp"].policy == {"desktop": "discrete"}
    assert calibration.reaction.mean_s == 0.31
    assert len(from_model(calibration.looks.models["default"], channels=2)[0]) == 4
    assert Predictor("en", ProfileStore().words("Simulated")).words("Zb", 1)[0][0] == "Zbigniew"
    layout, problem = usable_layout(settings.keyboard.layout)
    assert (list(layout.pages), problem) == (["letters", "more"], "")

    later = cued_recording(PEOPLE["strong"], (10, 12), repeats=1, gestures=1, seed=5).pick([0, 3, 8])
    plan = decoding_plan(profile, later.info, periodic_stimuli((10.0, 12.0)))
    assert plan.look_model and plan.blink_model
    assert {"look", "hold"} <= {event["event"] for event in decode_recording(later, plan)}
