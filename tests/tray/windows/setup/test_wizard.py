"""The real windows on a real display, worked by keyboard and screen reader, with the simulated person over LSL."""

import gc

import pytest

from bci_assist.desktop.audio.siren import PITCHES_HZ
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.behaviour.cued import follow_cues
from bci_assist.simulation.behaviour.steering import Steerer
from bci_assist.simulation.live.source import LivePerson
from bci_assist.simulation.person.head import INFO, PEOPLE
from support import sound
from support.accessibility import wait_for_window
from support.carer import adopting_orphans, carer_at
from support.live import flickers, lsl_outlet, run_command, status, wait_for
from support.supervised import part

pytestmark = pytest.mark.realtime

no_sound, loudspeaker = sound.no_sound, sound.loudspeaker
NAME = "Zoe <b>O'Neil & co"
BUTTONS = ["Back", "Next", "Cancel"]
TOP_PATCH = (940, 5, 40, 10)


@pytest.fixture
def commands():
    with adopting_orphans() as running:
        yield running


@pytest.fixture
def carer(accessibility_bus, commands, start):
    with carer_at(start) as carer:
        yield carer


@pytest.fixture
def person(display):
    name, outlet = lsl_outlet(INFO)
    living = LivePerson(PEOPLE["strong"], lambda samples, stamp: outlet.push_chunk(samples.astype("float32"), stamp))
    living.amplifier = name
    living.start()
    yield living
    living.leave()
    gc.collect()  # pynput closes its connection as it is collected, which needs the display


def answer_and_find_the_amplifier(carer, person):
    carer.hears("Is flicker safe?")
    carer.presses(*["Right", "space", "Tab"] * 4, "space", "Return")
    carer.hears("Found")
    carer.finds(person.amplifier)
    carer.types(person.amplifier)  # other tests' amplifiers may be in the list
    carer.presses("Return")
    assert "Nothing is missing" in carer.hears("Where is each electrode?")


@pytest.mark.parametrize("plan", ["Quick", pytest.param("Standard", marks=pytest.mark.long)])
def test_from_an_empty_home_to_a_calibrated_profile_that_clicks_a_target(loudspeaker, carer, person, home, plan):
    assert not home.exists()
    carer.opens("setup", "Set up eye control")
    assert carer.tab_order() == ["The person's name:", "Next", "Cancel"]
    carer.types(NAME)
    carer.presses("Return")
    answer_and_find_the_amplifier(carer, person)
    assert carer.tab_order() == [f"Channel {i} ({label})" for i, label in enumerate(INFO.labels, start=1)] + BUTTONS
    carer.presses("Return")
    carer.hears("Every electrode is good")
    assert carer.tab_order() == ["Electrodes:", *BUTTONS]
    carer.presses("Return")

    carer.hears("Calibrate")
    person.begin(follow_cues)
    carer.presses("shift+Tab", plan[0].lower(), "Tab", "Return")
    carer.hears("Part 1 of")
    result = carer.hears("Finished", 330)
    profile = ProfileStore().load(NAME)
    assert profile.calibration.looks.quality["usable"], result
    assert profile.calibration.blinks.quality["usable"], result
    assert bool(profile.calibration.sweep) == (plan == "Standard")
    wait_for_window("Set up eye control")
    carer.presses("alt+n")

    carer.hears("The call for help")
    carer.presses("Return")
    carer.hears("That was the call")
    assert set(PITCHES_HZ) <= loudspeaker()
    carer.presses("space", "Return")

    carer.hears("Practise")
    carer.presses("Return")
    carer.hears("Click the yellow square")
    target = carer.place_of(carer.finds("Click here"))
    person.begin(lambda me: Steerer(me).click(target.grown(-15)))
    carer.hears("Well done: 1 clicked", 120)
    carer.presses("Escape")
    wait_for(lambda: status()["state"] == "asleep", what="the wizard being safe from eye clicks")
    wait_for_window("Set up eye control")
    carer.presses("Return")
    carer.hears("Start at login")
    carer.presses("Return")
    carer.hears("Ready")
    carer.finds(f"Profile: {NAME}")
    carer.presses("Return")

    assert carer.process.wait(30) == 0
    assert "Traceback" not in carer.process.stderr.read()
    assert (status()["profile"], status()["state"]) == (NAME, "awake")
    assert run_command("autostart").stdout.strip() == "on"
    assert status()["supervised"]
    wait_for(lambda: part("tray"), what="the tray")


@pytest.mark.long
def test_calibration_stops_at_escape_goes_on_and_ends_with_a_killed_window(carer, person, commands):
    ProfileStore().change("default", {"safety.flicker_consent": True, "source.spec": f"lsl:{person.amplifier}"})
    carer.opens("calibrate", "Calibrate for default")
    carer.presses("alt+k", "q", "alt+s")
    wait_for(lambda: flickers(TOP_PATCH), what="flicker")
    carer.presses("Escape")
    carer.hears("Stopped")
    assert not flickers(TOP_PATCH)
    wait_for_window("Calibrate for default")
    carer.presses("alt+g")
    wait_for(lambda: flickers(TOP_PATCH), what="flicker again")
    carer.process.kill()
    wait_for(lambda: not commands(), 10, "the command's end")
    assert not flickers(TOP_PATCH)


@pytest.mark.long
def test_leaving_in_the_middle_of_practice_gives_control_back_to_whoever_had_it(carer, person, daemon):
    store = ProfileStore()
    store.change("default", {"source.spec": f"lsl:{person.amplifier}"})
    daemon()
    carer.opens("setup", "Set up eye control", "--profile", NAME)
    carer.presses("Return")
    answer_and_find_the_amplifier(carer, person)
    carer.presses("Return")
    carer.hears("Every electrode is good")
    carer.presses("Return", "alt+n")
    carer.finds("Go on without")
    carer.presses("alt+g")
    carer.hears("The call for help")
    wait_for_window("Set up eye control")
    carer.presses("alt+n")
    carer.finds("You have not heard")
    carer.presses("alt+g")
    carer.hears("Practise")
    wait_for_window("Set up eye control")
    carer.presses("Return")
    carer.hears("Click the yellow square")
    assert status()["profile"] == NAME

    carer.process.terminate()
    assert carer.process.wait(30) == 0
    assert (status()["profile"], status()["state"], store.last_used()) == ("default", "awake", "default")
