"""A profile or an amplifier that changes under a running engine."""

import pytest

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.values.actions import Alarm, KeepPhrase
from bci_assist.values.eeg import StreamInfo
from support.live import wait_for
from support.room import Noise


def test_a_change_applies_at_once_and_time_and_sleep_go_on(room):
    room.change({"frequencies.up": 9.0, "frequencies.down": None})
    assert room.flicker == {"up": 9.0, "left": 12.0, "right": 8.57}
    room.controller.sleep(60)
    room.change({"pointer.speed": 2})
    assert (room.controller.asleep, room.manager.engine.t) == (True, pytest.approx(0.3))
    assert room.controller.context.state.sleep.wakes_from > 60


def test_a_change_that_cannot_work_leaves_the_person_in_control_with_a_notice(room):
    room.change({"frequencies.up": 40.0})
    assert room.flicker["up"] == 10.0
    assert "cannot show a frequency of 40 Hz" in room.manager.problem
    room.change({"frequencies.up": 11.0})
    assert (room.flicker["up"], room.manager.problem) == (11.0, "")


@pytest.mark.parametrize("also", [{}, {"channels.blink": ["missing"]}])
@pytest.mark.parametrize("change", [{"safety.flicker_consent": False}, {"safety.photosensitive": True}])
def test_flicker_ends_with_its_consent_even_in_a_calibration_or_beside_a_mistake(room, change, also):
    room.manager.engine.calibrate("check")
    for _ in range(40):
        room.tick()
    assert room.flicker
    room.change(change | also)
    assert not room.flicker


def test_keeping_a_phrase_does_not_interrupt_typing_nor_a_change_the_call_for_help(room):
    engine = room.manager.engine
    engine.perform([*engine.controller.go("keyboard"), KeepPhrase("Hello")])
    room.tick()
    assert (room.manager.engine, room.controller.screen_name) == (engine, "keyboard")
    engine.perform(engine.controller.go("help"))
    room.change({"pointer.speed": 2})
    assert room.desktop.others[-1] == Alarm(on=True)


def test_another_amplifier_is_waited_for_in_the_dark_and_then_taken_on(room):
    room.change({"source.spec": "lsl:other"})
    room.manager.feed.wait(10)
    assert (room.flicker, room.manager.feed.state, room.manager.feed.problem) == (
        {},
        "connecting",
        "It is switched off.",
    )
    before = room.manager.engine.t
    room.amplifiers["lsl:other"] = StreamInfo(125, ("Ch1", "Ch2"))
    wait_for(lambda: room.tick() or "None of the channels" in room.manager.problem)
    room.change({"channels.positions": ["O1", "Fp2"]})
    assert room.flicker
    assert room.manager.engine.t > before


def test_a_profile_without_consent_cannot_be_switched_to(room):
    room.store.create("Ann")
    with pytest.raises(UserError, match="has not agreed"):
        room.watcher.switch("Ann")
    room.store.change("Ann", {"access.blink_only": True})
    room.manager.use(room.watcher.switch("Ann"))
    assert (room.manager.engine.profile.name, room.flicker, room.store.last_used()) == ("Ann", {}, "Ann")


def test_a_change_waits_for_the_menu_unless_it_lessens_the_flicker(room):
    room.controller.go("menu")
    room.change({"pointer.speed": 2})
    assert room.controller.screen_name == "menu"
    room.change({"stimuli.contrast": 0.3})
    assert (room.manager.engine.scene(0).contrast, room.controller.context.rules.steering.speed) == (0.3, 2)


def test_an_amplifier_that_comes_back_with_other_channels_and_a_faster_rate_is_taken_on(room, monkeypatch):
    def gone(_):
        monkeypatch.setattr(Noise, "read", read)
        raise SourceUnavailable("It has changed.")

    read, room.amplifiers["lsl"] = Noise.read, StreamInfo(5000, ("O1", "O2", "Fp1"))
    monkeypatch.setattr(Noise, "read", gone)
    wait_for(lambda: room.tick() and room.manager.engine.info.labels == ("O1", "O2", "Fp1") and room.flicker)
    assert room.manager.engine.info.rate <= 2000
