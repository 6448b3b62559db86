"""When looks cannot be trusted, the pointer stays still, the screen says so, and scanning takes over."""

import numpy as np
import pytest

from bci_assist.simulation.person.head import INFO
from bci_assist.values.intents import Reliability, SignalChange
from support.bench import START, Bench
from support.scenario import Scenario

CAUSE = "O2 is far noisier than the rest"


@pytest.fixture
def bench():
    bench = Bench(rate=20)
    bench.read(2)
    return bench


def doubt(bench, cause=CAUSE):
    bench.tell(Reliability(bench.t, cause))


def test_in_doubt_nothing_flickers_or_moves_and_the_cause_is_shown(bench):
    doubt(bench)
    bench.looks("right", 3)
    assert (bench.pointer, bench.scene.flickers, not bench.context.access.steers) == (START, False, True)
    assert CAUSE in bench.scene.notice


def test_the_person_can_click_and_type_by_scanning(bench):
    doubt(bench)
    bench.read(2)
    bench.hold()
    while not bench.desktop.clicks:
        assert not bench.scene.flickers
        bench.choose(bench.scene.targets[0].name)
    bench.from_menu("keyboard")
    bench.choose("a")
    assert (bench.desktop.text.lower(), bench.scene.flickers) == ("a", False)


def test_a_hold_that_began_before_the_change_does_nothing(bench):
    bench.hold(during=lambda: doubt(bench))
    assert (bench.desktop.clicks, bench.scene.targets) == ([], ())


def test_a_drag_goes_back_and_the_keyboard_stays_open(bench):
    bench.from_menu("drag")
    bench.hold()
    bench.looks("right", 1)
    doubt(bench)
    assert bench.desktop.drags == [(START, START)]
    doubt(bench, None)
    bench.controller.go("keyboard")
    assert bench.scene.flickers
    doubt(bench)
    assert (bench.controller.screen_name, bench.scene.flickers) == ("keyboard", False)


def test_steering_comes_back_by_itself_after_a_short_doubt(bench):
    doubt(bench)
    bench.read(20)
    doubt(bench, None)
    bench.looks("right", 1)
    assert bench.moved[0] > 0


@pytest.mark.parametrize("meanwhile", [lambda bench: bench.read(125), lambda bench: bench.read(2) or bench.hold()])
def test_after_a_long_doubt_or_once_the_person_scans_the_flicker_waits_to_be_asked_for(bench, meanwhile):
    doubt(bench)
    meanwhile(bench)
    bench.close_long()
    assert "use-looks" not in [target.name for target in bench.scene.targets]
    bench.close_long()
    doubt(bench, None)
    bench.read(5)
    assert not bench.scene.flickers
    bench.from_menu("use-looks")
    assert bench.scene.flickers


def test_doubt_that_comes_and_goes_does_not_switch_the_flicker_for_ever(bench):
    for _ in range(8):
        doubt(bench)
        bench.read(10)
        doubt(bench, None)
        bench.read(10)
    assert not bench.scene.flickers


def test_doubt_does_not_wake_it_and_waking_leads_to_scanning(bench):
    bench.controller.sleep()
    doubt(bench)
    assert bench.controller.screen_name == "sleep"
    bench.close_long()
    bench.choose("wake")
    assert (bench.controller.screen_name, bench.scene.flickers) == ("pointer", False)


def test_electrodes_at_the_back_that_stay_dead_lead_to_scanning_too(bench):
    bench.tell(SignalChange(bench.t, "flat"))
    bench.read(10)
    assert (bench.controller.health.no_signal, not bench.context.access.steers) == ("the signal is flat", False)
    bench.read(12)
    assert (bench.controller.health.no_signal, not bench.context.access.steers) == (None, True)


def test_without_a_blink_channel_it_stays_dark_and_alerts_a_carer(make_rig):
    rig = make_rig({"help.alert_after_s": 10}, labels=("Oz",))
    rig.wait(4)
    rig.controller.state.signal.doubt = CAUSE
    rig.wait(1)
    assert (rig.flicker, CAUSE in rig.overlay.scene.notice) == ({}, True)
    rig.wait(10)
    assert rig.is_sounding


def test_a_change_of_settings_does_not_end_the_scanning(rig):
    rig.controller.state.signal.doubt = CAUSE
    rig.wait(125)
    rig.controller.state.signal.doubt = None
    rig.change({"pointer.speed": 2})
    assert (rig.controller.context.rules.steering.speed, rig.flicker) == (2, {})
    rig.wait(0.1)
    assert rig.tell("pointer")["targets"]


@pytest.mark.parametrize("leds", [False, True])
def test_noise_that_comes_on_every_electrode_leads_through_the_decoders_to_scanning(leds):
    world = Scenario({"leds.port": "COM4", "frequencies.up": 35} if leds else {})
    if leds:
        world.plug_frame()
    world.rests(30)
    random, ssvep = np.random.default_rng(0), np.isin(range(len(INFO.labels)), world.engine.roles.ssvep)
    world.amplifier = lambda samples: samples + random.normal(0, 300, samples.shape) * ssvep
    world.rests(20)
    assert (world.screen.scene.flickers, "cannot be trusted" in world.screen.scene.notice) == (False, True)
    world.closes_eyes(3)
    assert world.engine.controller.screen_name == "menu"
