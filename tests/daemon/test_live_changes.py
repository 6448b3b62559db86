"""A profile or an amplifier that changes under a running engine."""

import pytest

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.values.actions import Alarm, KeepPhrase
from bci_assist.values.eeg import StreamInfo
from support.daemon_rig import Noise
from support.live import wait_for


def test_a_change_applies_at_once_and_time_and_sleep_go_on(rig):
    rig.change({"frequencies.up": 9.0, "frequencies.down": None})
    assert rig.flicker == {"up": 9.0, "left": 12.0, "right": 8.57}
    rig.controller.sleep(60)
    rig.change({"pointer.speed": 2})
    assert (rig.controller.asleep, rig.manager.engine.t) == (True, pytest.approx(0.3))
    assert rig.controller.context.state.sleep.wakes_from > 60


def test_a_change_that_cannot_work_leaves_the_person_in_control_with_a_notice(rig):
    rig.change({"frequencies.up": 40.0})
    assert rig.flicker["up"] == 10.0
    assert "cannot show a frequency of 40 Hz" in rig.manager.problem
    rig.change({"frequencies.up": 11.0})
    assert (rig.flicker["up"], rig.manager.problem) == (11.0, "")


@pytest.mark.parametrize("also", [{}, {"channels.blink": ["missing"]}])
@pytest.mark.parametrize("change", [{"safety.flicker_consent": False}, {"safety.photosensitive": True}])
def test_flicker_ends_with_its_consent_even_in_a_calibration_or_beside_a_mistake(rig, change, also):
    rig.manager.engine.calibrate("check")
    for _ in range(40):
        rig.tick()
    assert rig.flicker
    rig.change(change | also)
    assert not rig.flicker


def test_keeping_a_phrase_does_not_interrupt_typing_nor_a_change_the_call_for_help(rig):
    engine = rig.manager.engine
    engine.perform([*engine.controller.go("keyboard"), KeepPhrase("Hello")])
    rig.tick()
    assert (rig.manager.engine, rig.controller.screen_name) == (engine, "keyboard")
    engine.perform(engine.controller.go("help"))
    rig.change({"pointer.speed": 2})
    assert rig.desktop.others[-1] == Alarm(on=True)


def test_another_amplifier_is_waited_for_in_the_dark_and_then_taken_on(rig):
    rig.change({"source.spec": "lsl:other"})
    rig.manager.amplifier.wait(10)
    assert (rig.flicker, rig.manager.amplifier.state, rig.manager.amplifier.problem) == (
        {},
        "connecting",
        "It is switched off.",
    )
    before = rig.manager.engine.t
    rig.amplifiers["lsl:other"] = StreamInfo(125, ("Ch1", "Ch2"))
    wait_for(lambda: rig.tick() or "None of the channels" in rig.manager.problem)
    rig.change({"channels.positions": ["O1", "Fp2"]})
    assert rig.flicker
    assert rig.manager.engine.t > before


def test_a_profile_without_consent_cannot_be_switched_to(rig):
    rig.store.create("Ann")
    with pytest.raises(UserError, match="has not agreed"):
        rig.watcher.switch("Ann")
    rig.store.change("Ann", {"access.blink_only": True})
    rig.manager.use(rig.watcher.switch("Ann"))
    assert (rig.manager.engine.profile.name, rig.flicker, rig.store.last_used()) == ("Ann", {}, "Ann")


def test_a_change_waits_for_the_menu_unless_it_lessens_the_flicker(rig):
    rig.controller.go("menu")
    rig.change({"pointer.speed": 2})
    assert rig.controller.screen_name == "menu"
    rig.change({"stimuli.contrast": 0.3})
    assert (rig.manager.engine.scene(0).contrast, rig.controller.context.rules.steering.speed) == (0.3, 2)


def test_an_amplifier_that_comes_back_with_other_channels_and_a_faster_rate_is_taken_on(rig, monkeypatch):
    def gone(_):
        monkeypatch.setattr(Noise, "read", read)
        raise SourceUnavailable("It has changed.")

    read, rig.amplifiers["lsl"] = Noise.read, StreamInfo(5000, ("O1", "O2", "Fp1"))
    monkeypatch.setattr(Noise, "read", gone)
    wait_for(lambda: rig.tick() and rig.manager.engine.info.labels == ("O1", "O2", "Fp1") and rig.flicker)
    assert rig.manager.engine.info.rate <= 2000
