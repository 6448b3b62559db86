"""Live calibration, with the simulated person on the virtual clock."""

from dataclasses import replace
from itertools import combinations

import pytest

from bci_assist.calibration.live.plans import PLANS, Capabilities, parts_of
from bci_assist.calibration.ssvep.sweep import best_four, frequencies_clash
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.behaviour.cued import follow_cues
from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.simulation.person.head import ALPHA_HZ, PEOPLE
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld
from bci_assist.stimuli.cue_scenes import cue_scene, gaze_cue_scene
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.cues import CueKind
from bci_assist.values.gaze import PAPER_LIGHTS
from bci_assist.values.geometry import DIRECTIONS, Display, Point, Rect
from bci_assist.values.stimulus import stimuli_by_name
from support.painting import is_drawn
from support.scenario import Scenario

AT_60_HZ = Capabilities(tuple(DIRECTIONS), True, 27.6)
WITH_LEDS = replace(AT_60_HZ, highest_hz=100)


def world_of(traits=PEOPLE["strong"], changes=None, seed=0):
    store = ProfileStore()
    if not store.exists("Ann"):
        store.create("Ann")
    store.change("Ann", changes or {})
    return VirtualWorld(store.load("Ann"), traits, seed, store=store)


def swept(plan, capabilities):
    return [step.hz for part in parts_of(plan, capabilities) for step in part.steps if step.kind is CueKind.SWEEP]


def reports(world):
    return [event for event in world.events if event["event"] == "calibration"]


@pytest.mark.parametrize("capabilities", [AT_60_HZ, replace(WITH_LEDS, high_risk_allowed=True)])
def test_each_plan_keeps_to_its_time(capabilities):
    seconds = {plan: sum(part.seconds for part in parts_of(plan, capabilities)) for plan in PLANS}
    assert seconds["standard"] < 280  # the rest of five minutes is for the fit
    assert max(seconds["quick"], seconds["blinks"]) < 120
    assert seconds["check"] <= 60


def test_the_full_sweep_is_the_papers_as_far_as_the_light_allows_and_15_to_25_hz_needs_opting_in():
    everything = swept("sweep", replace(WITH_LEDS, high_risk_allowed=True))
    assert set(everything) == set(range(5, 60)) - {49, 50, 51}
    assert all(everything.count(hz) == 5 for hz in everything)
    assert set(swept("sweep", AT_60_HZ)) == {*range(5, 15), 26, 27}
    assert not [hz for plan in PLANS for hz in swept(plan, WITH_LEDS) if 15 <= hz <= 25]
    assert [hz for hz in swept("standard", replace(AT_60_HZ, high_risk_allowed=True)) if 15 <= hz <= 25]


def test_the_best_four_share_no_harmonic_and_avoid_alpha_and_the_mains():
    tempting = {10.0: 30, 7.0: 20, 14.0: 19, 25.0: 25, 30.0: 25, 20.0: 25, 8.0: 18, 12.0: 17, 13.0: 9, 11.0: 5, 9.0: 1}
    assert best_four(tempting, alpha_hz=10.2) == (7.0, 8.0, 11.0, 13.0)


@pytest.mark.parametrize("screen", [Rect(0, 0, 1920, 1080), Rect(0, 0, 1024, 600)])
def test_every_cue_is_within_the_flash_limit(screen):
    display, frequencies = Display(screen, screen), dict(zip(DIRECTIONS, (8, 9, 11, 13), strict=True))
    for step in {step for part in parts_of("standard", AT_60_HZ) for step in part.steps}:
        scene = cue_scene(step, True, stimuli_by_name(frequencies), (1, 2), display, 1.0)
        assert within_limits([target.rect for target in scene.targets if target.hz], display)


@pytest.mark.parametrize("leds", [False, True])
@pytest.mark.parametrize("screen", [Rect(0, 0, 1920, 1080), Rect(0, 0, 1024, 600)])
def test_the_overlay_can_draw_every_cue_of_every_plan(screen, leds):
    display, frequencies = Display(screen, screen), dict(zip(DIRECTIONS, (8, 9, 11, 13), strict=True))
    steps = {step for plan in PLANS for part in parts_of(plan, replace(AT_60_HZ, leds=leds)) for step in part.steps}
    assert {CueKind.SWEEP, CueKind.LOOK, CueKind.HOLD, CueKind.GAZE} <= {step.kind for step in steps}
    for step in {replace(step, seconds=1) for step in steps}:
        if step.place:
            scene = gaze_cue_scene(step.place, Rect.around(*screen.centre, 400, 400), PAPER_LIGHTS, display, 1.0)
        else:
            scene = cue_scene(step, True, stimuli_by_name(frequencies), (1, 2), display, 1.0)
        assert is_drawn(scene, display), step


@pytest.mark.slow
def test_the_standard_calibration_finds_the_persons_band_and_its_files_fit_the_same(cli):
    world = world_of(replace(PEOPLE["median"], band_hz=(11.5, 14.5), reaction_s=0.45))
    result, store = world.calibrate("standard"), ProfileStore()
    assert (result["state"], result["saved"], result["advice"]) == ("done", True, "ssvep")
    assert next(report["t"] for report in reports(world) if report["state"] == "fitting") < 285
    progress = [report["progress"] for report in reports(world) if "progress" in report]
    assert progress == sorted(progress)
    assert (world.desktop.position, world.desktop.clicks) == (FULL_HD.screen.centre, [])
    assert world.engine.controller.screen_name == "pointer"

    ann = store.load("Ann")
    chosen = sorted(ann.settings.frequencies.values())
    assert sum(11 < hz < 15 for hz in chosen) >= 3
    assert not any(map(frequencies_clash, combinations(chosen, 2)))
    assert ann.calibration.sweep.alpha_hz == pytest.approx(ALPHA_HZ, abs=0.6)
    assert ann.calibration.reaction.mean_s == pytest.approx(0.45, abs=0.07)
    assert ann.calibration.blinks.quality["gestures"] == 48

    assert (
        cli("calibrate", "--profile", "Copy", "--from", *sorted(store.folder("Ann").glob("sittings/*/*.edf")))[0] == 0
    )
    copy = store.load("Copy").calibration
    assert copy.sweep.chosen == ann.calibration.sweep.chosen
    assert copy.reaction.mean_s == pytest.approx(ann.calibration.reaction.mean_s, abs=0.02)
    assert copy.looks.quality["hit_pct"] == pytest.approx(ann.calibration.looks.quality["hit_pct"], abs=13)


@pytest.mark.slow
def test_the_sweep_finds_a_low_band_too():
    world = world_of(replace(PEOPLE["median"], band_hz=(6.3, 9.3)))
    world.engine.calibrate("standard")
    world.run(follow_cues, limit_s=90)
    assert sum(target.hz < 9.5 for target in world.screen.scene.targets if target.hz) >= 3


@pytest.mark.slow
def test_a_stopped_calibration_resumes_and_a_worse_one_is_held_back_until_accepted(cli):
    world, store = world_of(), ProfileStore()
    world.engine.calibrate("quick")
    world.run(follow_cues, limit_s=80)
    world.engine.perform(world.engine.controller.sleep())
    world.wait(0.2)
    assert (reports(world)[-1]["state"], store.load("Ann").calibration.looks) == ("stopped", None)

    world = world_of(seed=1)
    assert world.calibrate("quick", resume=True)["saved"]
    assert {report.get("part") for report in reports(world)} == {"Blinking", None}
    good = store.load("Ann").calibration

    result = world_of(replace(PEOPLE["weak"], response_uv=0), seed=2).calibrate("quick")
    assert (result["held_back"], result["advice"]) == (True, "ssvep")
    assert store.load("Ann").calibration.looks == good.looks
    assert cli("calibrate", "--profile", "Ann", "--accept")[0] == 0
    assert not store.load("Ann").calibration.looks.quality["usable"]


def test_the_person_can_pause_go_on_and_stop_by_eye_and_a_hand_on_the_mouse_does_neither():
    world = Scenario()
    world.engine.calibrate("check")
    world.wait(5)
    world.desktop.move_by_hand(Point(5, 5))
    world.wait(0.5)
    assert reports(world)[-1]["state"] == "running"
    for seconds, state in ((2.7, "paused"), (0.9, "running"), (2.7, "paused"), (2.7, "stopped")):
        world.closes_eyes(seconds)
        assert reports(world)[-1]["state"] == state
        assert state != "paused" or not any(target.hz for target in world.screen.scene.targets)
    assert (world.engine.controller.screen_name, world.desktop.clicks) == ("sleep", [])


@pytest.mark.slow
@pytest.mark.parametrize(("response_uv", "verdict"), [(43, "All is well"), (0, "Have the electrodes checked, at the")])
def test_the_person_starts_the_daily_check_from_the_menu(response_uv, verdict):
    world = world_of()
    world.wait(6)
    world.run(lambda person: DesktopUser(person).from_menu("check"))
    assert world.engine.controller.screen_name == "calibration"
    world.person.traits = world.person._head._traits = replace(PEOPLE["strong"], response_uv=response_uv)
    world.run(follow_cues, limit_s=63)
    assert reports(world)[-1]["summary"][0].startswith(verdict)
    assert world.screen.scene.panels[0].text.startswith(verdict)
    assert (ProfileStore().folder("Ann") / "checks.json").exists()


@pytest.mark.slow
def test_nothing_flickers_in_the_calibration_of_someone_who_is_photosensitive():
    world, flicker = world_of(changes={"safety.photosensitive": True}), set()
    world.amplifier = lambda samples: flicker.update(t.hz for t in world.screen.scene.targets) or samples
    assert world.calibrate("standard")["saved"]
    assert flicker == {None}


def test_shut_eyes_pause_it_and_a_carers_stop_then_leads_to_sleep():
    world = Scenario()
    world.engine.calibrate("check")
    world.wait(4)
    world.run(lambda person: close_eyes(person, 12), limit_s=8)
    assert (reports(world)[-1]["state"], any(t.hz for t in world.screen.scene.targets)) == ("paused", False)
    world.engine.perform(world.engine.calibrator.stop())
    assert world.engine.controller.screen_name == "sleep"


def test_the_answer_to_a_cue_that_has_just_gone_is_no_click():
    world = Scenario()
    world.engine.calibrate("check")
    world.wait(4)
    world.engine.perform(world.engine.calibrator.stop())
    world.wait(0.3)
    world.closes_eyes(0.9)
    assert (world.engine.controller.screen_name, world.desktop.clicks) == ("pointer", [])
