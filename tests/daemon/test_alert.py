"""A person who cannot call for help has a carer called for them. A headset that a carer takes off calls nobody."""

import pytest

from bci_assist.errors import UserError
from bci_assist.values.geometry import Point

DELAY = {"help.alert_after_s": 10}


@pytest.fixture
def rig(make_rig):
    rig = make_rig(DELAY)
    rig.wait(5)
    return rig


def switch_off(rig):
    rig.amplifier.lost = True


LOSSES = {
    "flat blink channel": lambda rig: rig.gains.update(Fp1=0),
    "loose blink electrode": lambda rig: rig.gains.update(Fp1=1000),
    "every channel flat": lambda rig: rig.gains.update(Fp1=0, Oz=0),
    "every electrode loose": lambda rig: rig.gains.update(Fp1=1000, Oz=1000),
    "amplifier off": switch_off,
}


@pytest.mark.parametrize("asleep", [False, True])
@pytest.mark.parametrize("loss", LOSSES)
def test_a_long_loss_is_shown_and_sounded_until_a_hand_moves_the_mouse(rig, loss, asleep):
    if asleep:
        rig.controller.sleep()  # as the person does
    LOSSES[loss](rig)
    rig.wait(9)
    assert not rig.is_sounding
    rig.wait(6)
    status, scene = rig.tell("status"), rig.overlay.scene
    assert (rig.is_sounding, status["screen"], scene.panels[0].prominent, scene.flickers) == (
        True,
        "help",
        True,
        False,
    )
    assert status["alert"] in scene.notice
    rig.desktop.move_by_hand(Point(9, 9))
    rig.wait(30)
    assert (rig.is_sounding, rig.tell("status")["alert"], rig.controller.asleep) == (False, None, asleep)


def test_an_electrode_that_comes_and_goes_counts_as_lost(rig):
    for _ in range(5):
        rig.gains["Fp1"] = 0
        rig.wait(3)
        rig.gains["Fp1"] = 1
        rig.wait(1)
    assert rig.is_sounding


def test_the_alert_ends_when_control_is_back_and_comes_again_at_the_next_loss(rig):
    for _ in range(2):
        rig.gains["Fp1"] = 0
        rig.wait(12)
        assert rig.is_sounding
        rig.gains["Fp1"] = 1
        rig.wait(8)
        assert (rig.is_sounding, rig.controller.screen_name) == (False, "pointer")


def test_blink_electrodes_that_fail_just_after_a_carers_sleep_still_alert(make_rig):
    rig = make_rig(DELAY | {"access.blink_only": True})
    rig.wait(5)
    rig.tell("sleep")
    rig.gains["Fp1"] = 0
    rig.wait(15)
    assert rig.is_sounding


@pytest.mark.parametrize("command", ["sleep", "stop-flicker", "headset-off"])
@pytest.mark.parametrize("loss", ["every channel flat", "every electrode loose", "amplifier off"])
def test_a_headset_that_a_carer_takes_off_calls_nobody_until_it_has_been_worn_again(rig, command, loss):
    rig.tell(command)
    rig.wait(3)
    LOSSES[loss](rig)
    rig.wait(30)
    assert not rig.is_sounding
    rig.gains.clear()
    rig.amplifier.lost = False
    rig.wait(125 if command != "headset-off" else 10)
    rig.gains["Fp1"] = 0
    rig.wait(15)
    assert rig.is_sounding


def test_headset_off_holds_however_long_the_carer_takes_and_ends_an_alert(rig):
    rig.gains["Fp1"] = 0
    rig.wait(12)
    assert rig.tell("headset-off").items() >= {"state": "asleep", "headset_off": True, "alert": None}.items()
    rig.wait(130)
    assert not rig.is_sounding
    assert rig.tell("wake")
    rig.wait(1)
    assert not rig.tell("status")["headset_off"]


def test_nobody_is_called_before_the_first_signal_for_a_signal_in_other_units_or_with_the_setting_off(make_rig):
    never_on, other_units, off = make_rig(DELAY), make_rig(DELAY), make_rig({"help.alert_after_s": 0})
    switch_off(never_on)
    other_units.gains.update(Fp1=1000, Oz=1000)
    off.wait(5)
    switch_off(off)
    for rig in (never_on, other_units, off):
        rig.wait(70)
        assert not rig.is_sounding


def test_the_flicker_does_not_come_back_by_itself_after_a_long_loss(rig):
    switch_off(rig)
    rig.wait(125)
    rig.amplifier.lost = False
    rig.wait(10)
    assert (rig.is_sounding, rig.controller.screen_name, rig.flicker) == (False, "sleep", {})


def test_the_alert_outlasts_a_change_of_amplifier(rig):
    switch_off(rig)
    rig.wait(12)
    rig.change({"source.spec": "lsl:other"})
    rig.wait(1)
    assert rig.is_sounding


@pytest.mark.parametrize("asleep", [False, True])
@pytest.mark.parametrize("command", ["pointer", "keyboard", "practice", "calibrate"])
def test_no_command_that_changes_the_screen_ends_a_call_for_help(rig, command, asleep):
    if asleep:
        rig.controller.sleep()
    rig.manager.engine.perform(rig.controller.go("help"))
    with pytest.raises(UserError, match="calling for help"):
        rig.tell(command, task="cue", plan="check")
    assert (rig.controller.screen_name, rig.is_sounding) == ("help", True)


@pytest.mark.parametrize("command", ["sleep", "stop-flicker", "headset-off"])
def test_the_persons_own_call_goes_on_through_sleep(rig, command):
    rig.manager.engine.perform(rig.controller.go("help"))
    rig.tell(command)
    rig.wait(5)
    assert rig.is_sounding
