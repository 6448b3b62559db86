"""Flicker begins only by the person's act or a carer's. Someone who shuts their eyes against it ends up asleep."""

import pytest

from bci_assist.control.screens.cues import CueScreen
from bci_assist.errors import UserError
from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.values.cues import Cue, CueKind
from bci_assist.values.geometry import Point
from bci_assist.values.intents import EyesClosed, Gesture, SignalChange
from support.bench import FREQUENCIES, Bench
from support.scenario import Scenario


def calibrating(asleep=False):
    bench = Bench(rate=10)
    bench.read(2)
    if asleep:
        bench.controller.sleep()
    steps = [Cue(CueKind.LOOK, 1000, "Look", direction="up")]
    bench.perform(bench.controller.go("calibration", CueScreen(bench.context, steps, FREQUENCIES)))
    bench.read(1)
    assert bench.scene.flickers
    return bench


def is_asleep(bench):
    return bench.controller.screen_name == "sleep" and bench.controller.asleep and not bench.scene.flickers


@pytest.mark.parametrize("asleep", [False, True])
def test_eyes_that_stay_shut_in_a_calibration_never_meet_the_flicker_again(asleep):
    world = Scenario()
    if asleep:
        world.engine.controller.sleep()
    world.engine.calibrate("check")
    world.wait(4)
    world.run(lambda person: close_eyes(person, 200), limit_s=8)
    while world.t < 150:
        world.frame()
        assert not world.screen.scene.flickers
    assert world.engine.controller.asleep


def lose_the_blink_channel(bench):
    bench.tell(SignalChange(bench.t, None, "flat"))
    bench.read(6)


def call_and_answer(bench):
    bench.perform(bench.controller.go("help"))
    bench.put(9, 9)


@pytest.mark.parametrize("way_out", [Bench.close_long, lambda b: b.read(121), lose_the_blink_channel, call_and_answer])
def test_every_way_out_of_a_paused_calibration_leads_to_sleep(way_out):
    bench = calibrating()
    bench.close_long()
    assert not bench.scene.flickers
    way_out(bench)
    assert is_asleep(bench)


@pytest.mark.parametrize("way_out", [lose_the_blink_channel, call_and_answer])
def test_a_calibration_that_began_asleep_ends_asleep(way_out):
    bench = calibrating(asleep=True)
    way_out(bench)
    assert is_asleep(bench)


@pytest.mark.parametrize("paused", [False, True])
def test_a_change_of_settings_or_a_restart_in_such_a_calibration_leaves_it_asleep(rig, paused):
    stored = []
    rig.loop.on_sleep = stored.append
    if not paused:
        rig.tell("sleep")
    rig.manager.engine.calibrate("check")
    rig.wait(4)
    if paused:
        rig.controller.screen._pause()
        with pytest.raises(UserError, match="paused the calibration"):
            rig.tell("pointer")
    rig.wait(1)
    assert stored == [True]
    rig.change({"stimuli.contrast": 0.5})
    assert (rig.controller.screen_name, rig.flicker) == ("sleep", {})


def test_a_pause_outlasts_a_gap_in_the_signal(rig):
    rig.manager.engine.calibrate("check")
    rig.wait(4)
    rig.controller.screen._pause()
    rig.amplifier.sent += 500
    rig.wait(10)
    assert (rig.controller.screen_name, rig.flicker) == ("calibration", {})


def test_resting_eyes_get_no_flicker_and_a_short_rest_changes_nothing():
    bench, dark = Bench(rate=10), []
    bench.hold(lambda: bench.read(6.5) or dark.append(not bench.scene.flickers), Gesture.REST, 2)
    assert (dark, bench.controller.screen_name, bench.scene.flickers) == ([True], "pointer", True)


@pytest.mark.parametrize("screen", ["pointer", "menu", "keyboard"])
def test_eyes_that_stay_shut_on_any_flickering_screen_put_it_to_sleep(screen):
    bench = Bench(rate=10)
    bench.controller.go(screen)
    bench.tell(EyesClosed(0, 0))
    bench.read(16)
    assert is_asleep(bench)


def test_a_long_suspend_ends_in_sleep_and_a_short_one_does_not(rig):
    rig.wait(4)
    for away_s, asleep in ((5, False), (3600, True)):
        rig.loop._ticked_at -= away_s
        rig.loop._tick()
        assert rig.controller.asleep == asleep


def test_a_carers_hand_that_ends_a_call_made_in_sleep_does_not_wake_it():
    bench = Bench()
    bench.controller.sleep()
    bench.perform(bench.controller.go("help"))
    bench.desktop.move_by_hand(Point(9, 9))
    bench.read(1)
    assert is_asleep(bench)
