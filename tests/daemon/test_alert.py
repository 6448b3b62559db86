"""A person who cannot call for help has a carer called for them. A headset that a carer takes off calls nobody."""

import pytest

from bci_assist.errors import UserError
from bci_assist.values.geometry import Point

DELAY = {"help.alert_after_s": 10}


@pytest.fixture
def room(make_room):
    room = make_room(DELAY)
    room.wait(5)
    return room


def switch_off(room):
    room.amplifier.lost = True


LOSSES = {
    "flat blink channel": lambda room: room.gains.update(Fp1=0),
    "loose blink electrode": lambda room: room.gains.update(Fp1=1000),
    "every channel flat": lambda room: room.gains.update(Fp1=0, Oz=0),
    "every electrode loose": lambda room: room.gains.update(Fp1=1000, Oz=1000),
    "amplifier off": switch_off,
}


@pytest.mark.parametrize("asleep", [False, True])
@pytest.mark.parametrize("loss", LOSSES)
def test_a_long_loss_is_shown_and_sounded_until_a_hand_moves_the_mouse(room, loss, asleep):
    if asleep:
        room.controller.sleep()  # as the person does
    LOSSES[loss](room)
    room.wait(9)
    assert not room.is_sounding
    room.wait(6)
    status, scene = room.tell("status"), room.overlay.scene
    assert (room.is_sounding, status["screen"], scene.panels[0].prominent, scene.flickers) == (
        True,
        "help",
        True,
        False,
    )
    assert status["alert"] in scene.notice
    room.desktop.move_by_hand(Point(9, 9))
    room.wait(30)
    assert (room.is_sounding, room.tell("status")["alert"], room.controller.asleep) == (False, None, asleep)


def test_an_electrode_that_comes_and_goes_counts_as_lost(room):
    for _ in range(5):
        room.gains["Fp1"] = 0
        room.wait(3)
        room.gains["Fp1"] = 1
        room.wait(1)
    assert room.is_sounding


def test_the_alert_ends_when_control_is_back_and_comes_again_at_the_next_loss(room):
    for _ in range(2):
        room.gains["Fp1"] = 0
        room.wait(12)
        assert room.is_sounding
        room.gains["Fp1"] = 1
        room.wait(8)
        assert (room.is_sounding, room.controller.screen_name) == (False, "pointer")


def test_blink_electrodes_that_fail_just_after_a_carers_sleep_still_alert(make_room):
    room = make_room(DELAY | {"access.blink_only": True})
    room.wait(5)
    room.tell("sleep")
    room.gains["Fp1"] = 0
    room.wait(15)
    assert room.is_sounding


@pytest.mark.parametrize("command", ["sleep", "stop-flicker", "headset-off"])
@pytest.mark.parametrize("loss", ["every channel flat", "every electrode loose", "amplifier off"])
def test_a_headset_that_a_carer_takes_off_calls_nobody_until_it_has_been_worn_again(room, command, loss):
    room.tell(command)
    room.wait(3)
    LOSSES[loss](room)
    room.wait(30)
    assert not room.is_sounding
    room.gains.clear()
    room.amplifier.lost = False
    room.wait(125 if command != "headset-off" else 10)
    room.gains["Fp1"] = 0
    room.wait(15)
    assert room.is_sounding


def test_headset_off_holds_however_long_the_carer_takes_and_ends_an_alert(room):
    room.gains["Fp1"] = 0
    room.wait(12)
    assert room.tell("headset-off").items() >= {"state": "asleep", "headset_off": True, "alert": None}.items()
    room.wait(130)
    assert not room.is_sounding
    assert room.tell("wake")
    room.wait(1)
    assert not room.tell("status")["headset_off"]


def test_nobody_is_called_before_the_first_signal_for_a_signal_in_other_units_or_with_the_setting_off(make_room):
    never_on, other_units, off = make_room(DELAY), make_room(DELAY), make_room({"help.alert_after_s": 0})
    switch_off(never_on)
    other_units.gains.update(Fp1=1000, Oz=1000)
    off.wait(5)
    switch_off(off)
    for room in (never_on, other_units, off):
        room.wait(70)
        assert not room.is_sounding


def test_the_flicker_does_not_come_back_by_itself_after_a_long_loss(room):
    switch_off(room)
    room.wait(125)
    room.amplifier.lost = False
    room.wait(10)
    assert (room.is_sounding, room.controller.screen_name, room.flicker) == (False, "sleep", {})


def test_the_alert_outlasts_a_change_of_amplifier(room):
    switch_off(room)
    room.wait(12)
    room.change({"source.spec": "lsl:other"})
    room.wait(1)
    assert room.is_sounding


@pytest.mark.parametrize("asleep", [False, True])
@pytest.mark.parametrize("command", ["pointer", "keyboard", "practice", "calibrate"])
def test_no_command_that_changes_the_screen_ends_a_call_for_help(room, command, asleep):
    if asleep:
        room.controller.sleep()
    room.manager.engine.perform(room.controller.go("help"))
    with pytest.raises(UserError, match="calling for help"):
        room.tell(command, task="cue", plan="check")
    assert (room.controller.screen_name, room.is_sounding) == ("help", True)


@pytest.mark.parametrize("command", ["sleep", "stop-flicker", "headset-off"])
def test_the_persons_own_call_goes_on_through_sleep(room, command):
    room.manager.engine.perform(room.controller.go("help"))
    room.tell(command)
    room.wait(5)
    assert room.is_sounding
