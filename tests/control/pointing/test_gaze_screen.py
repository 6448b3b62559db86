"""Pointing by gaze: the jump, and its hand-over to steering."""

import math

import pytest

from bci_assist.simulation.behaviour.steering import Gazer
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld, calibrated_for_gaze
from bci_assist.stimuli.gaze_lights import gaze_frame, gaze_lights
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.gaze import PAPER_LIGHTS
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.intents import GazeEstimate
from bci_assist.values.options import PointerMode
from support.bench import START, Bench

ESTIMATE = Point(1199, 540)


def gazing(mode=PointerMode.COMBINED, lights=PAPER_LIGHTS, **options):
    bench = Bench(mode, {} if mode is PointerMode.GAZE else {"pointer.method": "gaze"}, gaze_between=lights, **options)
    bench.read(0.1)
    return bench


def gaze(bench, after_s=5):
    bench.read(after_s)
    bench.tell(GazeEstimate(bench.t, 0.8, 0.5))
    bench.read(0.1)


def shows_the_lights(bench):
    return tuple(target.hz for target in bench.scene.targets) == PAPER_LIGHTS.frequencies


@pytest.mark.parametrize("mode", [PointerMode.COMBINED, PointerMode.GAZE])
def test_the_pointer_jumps_shows_its_doubt_and_hands_over_to_steering(mode):
    bench = gazing(mode)
    gaze(bench, after_s=2)
    assert (bench.pointer, shows_the_lights(bench)) == (START, True), "half that window is from before the lights"
    gaze(bench)
    assert (bench.pointer, shows_the_lights(bench)) == (ESTIMATE, False)
    assert [math.dist(line.start, ESTIMATE) for line in bench.scene.lines] == pytest.approx([160] * 18, abs=1)
    bench.looks("down", 0.5)
    assert bench.pointer.y > ESTIMATE.y + 50
    bench.hold()
    assert (bench.desktop.clicks, shows_the_lights(bench)) == ([("left", bench.pointer)], True)


def test_a_look_near_one_of_the_lights_does_not_steer():
    (bench := gazing()).looks("right", 2)
    assert bench.pointer == START


def test_the_jump_snaps_to_a_control_inside_its_circle():
    button = Rect(1250, 600, 24, 24)
    gaze(bench := gazing(widgets=[Widget(PointerContext.BUTTON, button)]))
    assert button.contains(bench.pointer)


def test_a_hold_that_began_before_the_jump_could_be_seen_clicks_where_the_pointer_was():
    gaze(bench := gazing())
    bench.hold()
    assert bench.desktop.clicks == [("left", START)]


def test_it_is_chosen_and_left_in_the_menu_and_never_jumps_in_a_drag():
    bench = Bench(gaze_between=PAPER_LIGHTS)
    bench.from_menu("gaze")
    assert shows_the_lights(bench)
    bench.from_menu("drag")
    bench.hold()
    gaze(bench, after_s=20)
    assert bench.pointer == bench.desktop.pressed_at == START
    bench.close_long()
    bench.from_menu("steer")
    gaze(bench, after_s=20)
    assert bench.pointer == START


@pytest.mark.parametrize("lights", [None, PAPER_LIGHTS._replace(kind="leds")])
def test_without_a_calibration_for_these_lights_it_steers_and_the_menu_does_not_offer_it(lights):
    (bench := gazing(lights=lights)).looks("right", 1)
    assert bench.pointer.x > START.x
    bench.close_long()
    assert "gaze" not in [target.name for target in bench.scene.targets]


@pytest.mark.parametrize("size", [(800, 600), (1366, 768), (1920, 1080), (3840, 2160)])
@pytest.mark.parametrize("square_px", [0, 300, 800])
def test_the_lights_keep_to_the_flash_limit(size, square_px):
    display = Display(Rect(0, 0, *size), Rect(0, 0, *size))
    rects = [each.rect for each in gaze_lights(gaze_frame(display, square_px), PAPER_LIGHTS.frequencies, display, 1.0)]
    assert within_limits(rects, display)
    assert min(min(rect[2:]) for rect in rects) > 10


def test_with_the_frame_the_leds_are_the_lights_and_losing_it_leaves_steering():
    bench = gazing(lights=PAPER_LIGHTS._replace(kind="leds"))
    bench.context.state.led_frame.in_use = True
    bench.controller.go("pointer")
    assert shows_the_lights(bench)
    assert [target.led for target in bench.scene.targets] == ["down", "right", "up", "left"]
    gaze(bench)
    bench.read(1)
    bench.hold()
    assert (bench.desktop.clicks, shows_the_lights(bench)) == ([("left", ESTIMATE)], True)
    bench.context.state.led_frame.in_use = False
    bench.looks("down", 1)
    assert bench.pointer.y > ESTIMATE.y


@pytest.mark.slow
def test_a_simulated_person_calibrates_live_and_then_clicks_by_gaze():
    profile = calibrated_for_gaze({"pointer.method": "gaze"}, PEOPLE["strong"], FULL_HD)
    assert (profile.calibration.gaze.quality["trials"], profile.calibration.gaze.quality["usable"]) == (64, True)
    world, goal = VirtualWorld(profile, PEOPLE["strong"], seed=1), Rect(1150, 280, 60, 60)
    world.wait(0.5)
    assert world.run(lambda person: Gazer(person).click(goal), 120)
    assert [goal.contains(point) for _, point in world.desktop.clicks] == [True]
    assert any(event["event"] == "gaze" for event in world.events)
