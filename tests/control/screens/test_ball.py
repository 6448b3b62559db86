"""The ball task."""

import pytest

from bci_assist.cli.running.remote import _practice_report
from bci_assist.control.screens.ball import BallScreen
from bci_assist.errors import UserError
from bci_assist.simulation.behaviour.cued import follow_cues
from bci_assist.values.actions import PracticeResult
from support.bench import START, Bench
from support.painting import is_drawn
from support.scenario import Scenario


def result(world):
    (event,) = (event for event in world.events if event["event"] == "practice")
    return event


@pytest.mark.slow
def test_the_simulated_person_moves_the_ball_by_leds_and_nothing_real_happens(world):
    world.plug_frame()
    world.engine.perform(world.engine.controller.go("practice", BallScreen(world.engine.context, 0, rounds=3)))
    start = world.pointer
    world.wait(0.1)
    world.closes_eyes(0.9)
    world.person.begin(follow_cues)
    while world.engine.controller.screen_name == "practice" and world.t < 150:
        world.frame()
    figures = result(world)
    assert (figures["task"], figures["selections"], figures["finished"]) == ("ball", 12, True)
    assert figures["accuracy_pct"] > 90 and 15 < figures["itr_bits_per_min"] < 60
    assert "of 12 moves right" in _practice_report(figures)
    assert (world.pointer, world.desktop.clicks) == (start, [])


def test_a_long_closure_ends_it(world):
    world.engine.practise("ball", None)
    world.wait(1)
    assert is_drawn(world.screen.scene, world.engine.context.display)
    world.closes_eyes(2.7)
    assert (world.engine.controller.screen_name, result(world)["finished"]) == ("pointer", False)


def test_wrong_and_missing_looks_count_against_it_and_it_ends_when_nobody_answers():
    bench, actions = Bench(rate=10), []
    bench.desktop.perform = actions.append
    bench.controller.go("practice", BallScreen(bench.context, 0))
    for right in (True, False):
        while not any(target.lit for target in bench.scene.targets):
            bench.read(0.1)
        bench.read(0.2)
        bench.looks(next(target.name for target in bench.scene.targets if target.lit == right), 1)
    bench.read(50)
    (practised,) = actions
    assert isinstance(practised, PracticeResult) and (practised.selections, practised.right) == (6, 1)
    assert (bench.controller.screen_name, bench.context.pointer) == ("pointer", START)


def test_it_is_refused_without_flicker():
    with pytest.raises(UserError, match="needs flicker"):
        Scenario({"access.blink_only": True}).engine.practise("ball", None)
