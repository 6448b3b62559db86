"""Steering and clicking, by the simulated person through the whole product on the virtual clock."""

from dataclasses import replace

import numpy as np
import pytest

from bci_assist.daemon.status import describe
from bci_assist.simulation.behaviour.steering import Steerer
from bci_assist.simulation.virtual import FULL_HD
from bci_assist.values.geometry import DIRECTIONS, Point, Rect
from bci_assist.values.intents import Gesture
from support.scenario import Scenario


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_a_look_moves_the_pointer_that_way(world, direction):
    before = world.pointer
    world.looks(direction, 6)
    moved = np.subtract(world.pointer, before)
    assert moved @ DIRECTIONS[direction] > 100
    assert abs(moved @ DIRECTIONS[direction][::-1]) < 10


@pytest.mark.parametrize("decoder", ["default", "t2circ", "fbcca"])
@pytest.mark.parametrize("mode", ["discrete", "analogue", "combined"])
def test_every_mode_works_with_every_kind_of_decoder(decoder, mode):
    world = Scenario({"decoder.name": decoder, "policy.desktop": mode})
    before = world.pointer
    world.looks("right", 8)
    assert world.pointer.x - before.x > 150


@pytest.mark.parametrize("refresh", [59.94, 120, 144])
def test_the_refresh_rate_does_not_matter(refresh):
    world = Scenario(display=replace(FULL_HD, refresh_hz=refresh))
    world.looks("left", 6)
    assert {event["hz"] for event in world.events if event["event"] == "look"} - {None} == {12}


def test_resting_and_blinking_do_nothing(world):
    before = world.pointer
    world.rests(90)
    assert sum(event["event"] == "blink" for event in world.events) > 10
    assert world.desktop.clicks == []
    assert np.abs(np.subtract(world.pointer, before)).max() < 30


def test_a_held_blink_clicks_where_the_pointer_was_when_the_eyes_closed(world):
    world.looks("right", 4)
    stopped_at = world.pointer
    world.closes_eyes(1)
    ((button, point),) = world.desktop.clicks
    assert button == "left"
    assert abs(point.x - stopped_at.x) <= 15  # three steps: the onset is an estimate
    assert world.desktop.tones == [Gesture.HOLD]


@pytest.mark.parametrize("decoder", ["default", "t2circ"])
@pytest.mark.parametrize("seconds", [3, 9])
def test_closed_eyes_and_their_alpha_neither_move_nor_click(decoder, seconds):
    world = Scenario({"decoder.name": decoder})
    world.looks("right", 4)
    world.person.lids.close(world.t, seconds)
    world.wait(0.45)
    world.person.look_at(world.pointer)
    stopped_at = world.pointer
    world.wait(seconds - 0.5)
    assert world.pointer == stopped_at
    world.wait(1.5)
    assert 0 <= stopped_at.x - world.pointer.x <= 30
    assert world.desktop.clicks == []
    assert describe(world.engine)["screen"] == ("menu" if seconds < 6 else "pointer")
    assert world.desktop.tones[:2] == [Gesture.HOLD, Gesture.LONG_CLOSURE]


def test_looking_at_the_top_and_bottom_edges_never_clicks(world):
    for seconds in (0.7, 1.0, 1.5):
        for direction in ("up", "down", "up"):
            world.looks(direction, seconds)
            world.rests(seconds)
    assert world.desktop.clicks == []


@pytest.mark.slow
def test_when_the_look_ends_the_pointer_goes_back_to_where_it_was():
    def overshoot(go_back):
        return np.median([one_overshoot(go_back, seed) for seed in range(3)])

    def one_overshoot(go_back, seed):
        world = Scenario({"pointer.go_back": go_back}, seed=seed)
        world.looks("left", 5)  # the decoder's first look ever is placed less exactly
        world.rests(3)
        world.desktop.position = Point(0, 540)
        world.looks("right", 5)
        looked_away_at = world.pointer
        world.rests(3)
        return abs(world.pointer.x - looked_away_at.x)

    assert overshoot(True) < 50 < overshoot(False) / 2


@pytest.mark.parametrize("layout", ["edges", "around-pointer"])
def test_the_person_clicks_a_small_target(layout):
    world, goal = Scenario({"pointer.layout": layout}), Rect(400, 800, 32, 32)
    assert world.run(lambda person: Steerer(person).click(goal), 120)
    assert [goal.grown(4).contains(point) for _, point in world.desktop.clicks] == [True]


FAULTS = {
    "flat": np.zeros_like,
    "railed": lambda samples: np.full_like(samples, 187_500.0),
    "not a number": lambda samples: np.full_like(samples, np.nan),
    "infinite": lambda samples: np.full_like(samples, np.inf),
    "clipping": lambda samples: np.sign(
        np.random.default_rng(abs(int(samples[0, 0] * 1e3))).normal(size=samples.shape)
    ),
}


@pytest.mark.parametrize("decoder", ["default", "t2circ"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_signal_stops_everything_until_it_recovers(fault, decoder):
    world = Scenario({"decoder.name": decoder})
    world.desktop.position = Point(0, 540)
    world.looks("right", 4)
    healthy, world.amplifier = world.amplifier, FAULTS[fault]
    world.wait(0.5)
    stopped_at = world.pointer
    world.closes_eyes(1)
    assert describe(world.engine)["state"] == "no-signal"
    assert world.screen.scene.warning
    assert not world.screen.scene.targets
    assert world.pointer == stopped_at

    world.amplifier = healthy
    world.wait(8)
    assert describe(world.engine)["state"] == "awake"
    assert world.pointer.x > stopped_at.x
    assert world.desktop.clicks == []


@pytest.mark.parametrize("level", [0.0, 400.0, -400.0, 187_500.0, np.nan])
@pytest.mark.parametrize("channels", [[8], [8, 9]])
def test_blink_electrodes_that_stick_for_a_second_do_not_click(world, level, channels):
    def stuck(samples):
        samples[:, channels] = level
        return samples

    world.closes_eyes(0.15)
    healthy, world.amplifier = world.amplifier, stuck
    world.wait(1)
    assert describe(world.engine)["clicking"] == (len(channels) == 1)
    world.amplifier = healthy
    world.wait(3)
    assert world.desktop.clicks == []


def test_asleep_nothing_flickers_moves_or_clicks(world):
    world.looks("right", 4)
    world.engine.controller.sleep()
    stopped_at = world.pointer
    world.closes_eyes(1)
    world.wait(2)
    assert (world.pointer, world.desktop.clicks, world.screen.scene.targets) == (stopped_at, [], ())
