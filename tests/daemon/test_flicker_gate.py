"""No flicker leaves the daemon without consent, over the flash limit, or too fast for the screen."""

from dataclasses import replace

import pytest

from bci_assist.simulation.virtual import FULL_HD
from bci_assist.stimuli.gate import NO_CONSENT, TOO_LARGE, flicker_refusal
from bci_assist.stimuli.leds import led_flicker
from bci_assist.values.geometry import Display, Monitor, Point, Rect
from bci_assist.values.scene import Scene, Target
from bci_assist.values.stimulus import Stimulus
from support.flicker import display
from support.scenario import Scenario

FAST = replace(FULL_HD, refresh_hz=144.0)
SMALL, LARGE = Rect(0, 0, 100, 50), Rect(0, 0, 400, 300)


def scene_of(hz, rect=SMALL, contrast=1.0, led=""):
    return Scene((Target("up", hz and Stimulus.periodic(hz), rect, SMALL, led=led),), contrast, leds=bool(led))


@pytest.mark.parametrize(
    ("scene", "consent", "reason"),
    [
        (scene_of(10), False, NO_CONSENT),
        (scene_of(10, led="up"), False, NO_CONSENT),
        (scene_of(10, LARGE), True, TOO_LARGE),
        (scene_of(40), True, "cannot show a frequency of 40 Hz"),
        (scene_of(70, led="up"), True, "An LED cannot show 70 Hz"),
    ],
)
def test_the_gate_refuses(scene, consent, reason):
    assert reason in flicker_refusal(scene, FULL_HD, consent)


@pytest.mark.parametrize("scene", [scene_of(10), scene_of(18), scene_of(10, LARGE, 0.09), scene_of(40, led="up")])
def test_the_gate_passes_safe_flicker_and_a_high_risk_frequency_that_someone_chose(scene):
    assert flicker_refusal(scene, FULL_HD, consent=True) == ""


def test_a_scene_without_flicker_needs_no_consent():
    assert flicker_refusal(scene_of(None, LARGE), FULL_HD, consent=False) == ""


@pytest.mark.parametrize("changes", [{}, {"pointer.layout": "around-pointer"}, {"keyboard.layout": "paper"}])
@pytest.mark.parametrize("size", [(800, 600, 1), (1024, 600, 1), (1366, 768, 1), (1920, 1080, 1.5), (3840, 2160, 2)])
def test_the_products_own_screens_all_pass(size, changes):
    world = Scenario(changes, display=display(*size))
    screen, controller = world.screen.screen, world.engine.controller
    for place in (screen.centre, Point(0, 0), Point(screen.right - 1, screen.centre.y), Point(90, screen.bottom - 1)):
        for name in ("pointer", "menu", "keyboard", "grid", "zoom", "scroll", "switch-window"):
            world.desktop.position = place
            world.wait(0.1)
            controller.go(name)
            world.wait(0.1)
            assert (world.screen.scene.flickers, controller.health.refusal) == (True, ""), name


def test_a_screen_that_slows_down_goes_dark_with_a_notice_and_scans_and_a_fast_one_brings_the_flicker_back(make_rig):
    rig = make_rig({"frequencies.up": 40}, FAST)
    rig.loop._tick()
    assert rig.overlay.scene.targets[0].hz == 40
    rig.overlay.display = FULL_HD
    rig.loop._tick()
    status = rig.tell("status")
    assert (rig.overlay.scene.flickers, status["method"], status["state"]) == (False, "scan", "awake")
    assert "cannot show a frequency of 40 Hz" in rig.overlay.scene.notice
    assert any("cannot show a frequency of 40 Hz" in notice for notice in status["notices"])
    rig.tell("pointer")
    assert not rig.overlay.scene.flickers
    rig.overlay.display = FAST
    rig.loop._tick()
    rig.wait(0.2)
    assert rig.flicker["up"] == 40


def test_after_a_refusal_the_eyes_alone_still_click():
    world = Scenario({"frequencies.up": 40}, display=FAST)
    world.engine.controller.use_display(FULL_HD)
    world.wait(2)
    world.closes_eyes(1)
    world.wait(1)
    assert world.screen.scene.targets
    assert not world.screen.scene.flickers
    world.closes_eyes(3)
    assert "help" in [target.name for target in world.screen.scene.targets]


def test_without_a_blink_channel_a_refused_scene_is_dark_and_still(make_rig):
    rig = make_rig({"frequencies.up": 40}, FAST, labels=("Oz",))
    rig.overlay.display = FULL_HD
    rig.loop._tick()
    rig.wait(1)
    assert (rig.overlay.scene.targets, rig.overlay.scene.warning) == ((), True)


def test_a_slower_second_monitor_counts():
    monitors = (Monitor(FULL_HD.screen), Monitor(Rect(1920, 0, 1920, 1080), 1.0, 60.0))
    world = Scenario({"frequencies.up": 40}, display=Display(FULL_HD.screen, Rect(0, 0, 3840, 1080), 144, 1, monitors))
    assert world.screen.scene.flickers
    world.desktop.move_by_hand(Point(3000, 500))
    shown = []
    for _ in range(500):
        world.frame()
        shown += [target for target in world.screen.scene.targets if target.hz and target.rect.x >= 1920]
    assert (shown, "40 Hz" in world.screen.scene.notice) == ([], True)


def test_the_leds_go_dark_with_the_consent():
    world = Scenario({"leds.port": "COM4"})
    world.plug_frame()
    world.wait(1)
    assert led_flicker(world.screen.scene, 1.0)
    world.engine.consent = False
    world.frame()
    assert led_flicker(world.screen.scene, 1.0) is None


def test_the_screen_gets_frequencies_of_its_own_when_it_becomes_too_slow_for_the_leds(make_rig):
    rig = make_rig({"frequencies.up": 40, "leds.port": "COM4"}, FAST)
    rig.manager.use_display(FULL_HD)
    rig.tick()
    assert 0 < rig.flicker["up"] < 15


def test_a_refusal_ends_a_calibration(make_rig):
    rig = make_rig({"frequencies.up": 40}, FAST)
    rig.manager.engine.calibrate("check")
    rig.manager.use_display(FULL_HD)
    rig.wait(10)
    assert (rig.controller.screen_name, rig.manager.engine.calibrator, rig.flicker) == ("pointer", None, {})
