"""A locked screen, a suspend, the logs and the fallbacks, on the virtual clock."""

import logging
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from bci_assist.daemon import logs
from bci_assist.daemon.engine_manager import EngineManager
from bci_assist.daemon.profile_watcher import PROVEN_AFTER_S, ProfileWatcher
from bci_assist.profiles.fallback import fallback_profile, latest_version, mark_known_good
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.simulation.person.head import INFO
from bci_assist.simulation.virtual import FULL_HD, VirtualDesktop
from bci_assist.supervisor.restart_policy import HEALTHY_S, RestartPolicy
from bci_assist.values.actions import Alarm
from bci_assist.values.desktop import SessionState
from bci_assist.values.intents import Gesture
from bci_assist.values.options import CrashFallback
from support.bench import START, Bench
from support.live import wait_for

LOCKED = SessionState(locked=True, input_blocked=True, notice="The screen is locked.")


def test_someone_whose_session_is_locked_gives_no_input_sees_no_flicker_and_gets_control_back(world):
    before, world.desktop.session = world.pointer, LOCKED
    world.wait(1)
    world.closes_eyes(1)
    world.closes_eyes(3)
    assert (world.pointer, world.desktop.clicks, world.screen.scene.targets) == (before, [], ())
    assert world.screen.scene.notice.startswith("The screen is locked. To call for help")
    world.desktop.session = SessionState()
    world.wait(2)
    world.closes_eyes(1)
    assert world.desktop.clicks == [("left", before)]


@pytest.mark.parametrize(("second", "calls"), [(Gesture.HOLD, True), (Gesture.REST, False)])
def test_three_long_closures_call_for_help_from_a_screen_that_cannot_be_seen_unless_dozing(second, calls):
    bench = Bench()
    bench.context.observe(session_state=LOCKED)
    for gesture in (Gesture.LONG_CLOSURE, second, Gesture.LONG_CLOSURE, Gesture.LONG_CLOSURE):
        assert not bench.desktop.others
        bench.hold(gesture=gesture, seconds=2.5)
    assert bench.desktop.others == [Alarm(on=True)] * calls


def test_a_drag_goes_back_when_the_screen_locks():
    bench = Bench()
    bench.from_menu("drag")
    bench.hold()
    bench.looks("right", 1)
    bench.context.observe(session_state=LOCKED)
    bench.read(0.1)
    assert bench.desktop.drags == [(START, START)]


def test_eyes_that_closed_before_a_suspend_do_not_click_after_it():
    bench = Bench()
    bench.hold(during=bench.controller.note_suspend)
    assert not bench.desktop.clicks
    bench.read(2)
    bench.hold()
    assert bench.desktop.clicks == [("left", START)]


def test_a_clock_that_jumps_by_years_changes_no_decision(world, monkeypatch):
    jumps = iter([1e9, 2e9] * 10**6)
    monkeypatch.setattr(time, "time", lambda: next(jumps))
    before = world.pointer
    world.looks("right", 4)
    world.rests(2)
    world.closes_eyes(1)
    assert world.desktop.clicks == [("left", world.pointer)] != [("left", before)]


def test_logs_rotate_and_keep_no_words_of_an_error(home, monkeypatch):
    monkeypatch.setattr(logs, "MAX_BYTES", 2000)
    secret = "my password"
    with pytest.raises(KeyError), logs.keep_log("daemon"):
        for number in range(1000):
            logging.getLogger("bci_assist.test").info("Line %d", number)
        raise KeyError(secret)
    files = sorted((home / "logs").iterdir())
    assert (len(files), max(file.stat().st_size for file in files) <= 2000) == (4, True)
    assert "test_never_stranded.py" in (text := files[0].read_text())
    assert ("KeyError" in text, "password" in text) == (True, False)


@pytest.mark.parametrize(("proven", "scans"), [(True, False), (False, True)])
def test_a_restart_with_settings_that_cannot_work_still_leaves_a_way_in(proven, scans):
    store = ProfileStore()
    store.change("default", {"safety.flicker_consent": True})
    mark_known_good(store, "default", latest_version(store, "default") * proven)
    store.change("default", {"frequencies.up": 40})
    feed, desktop = SimpleNamespace(info=INFO), VirtualDesktop(START)
    manager = EngineManager(store.load("default"), feed, None, FULL_HD, desktop, store, keep_running=True)
    assert (manager.decoding, not manager.engine.context.access.steers, "40 Hz" in manager.problem) == (
        True,
        scans,
        True,
    )


def test_it_can_wait_for_the_amplifier_on_a_30_hz_screen():
    slow = replace(FULL_HD, refresh_hz=30.0)
    manager = EngineManager(
        Profile(), SimpleNamespace(info=None), None, slow, VirtualDesktop(START), None, keep_running=True
    )
    assert "no amplifier" in manager.engine.scene(0).notice


def test_going_back_brings_no_brighter_leds_and_no_provocative_frequency():
    store = ProfileStore()
    store.change("default", {"leds.port": "COM4", "leds.brightness": 1.0, "frequencies.up": 20})
    mark_known_good(store, "default", latest_version(store, "default"))
    store.change("default", {"leds.brightness": 0.05, "frequencies.up": 40, "frequencies.down": 31})
    for fallback in CrashFallback:
        settings = fallback_profile(store, store.load("default"), fallback).settings
        assert (settings.leds.port, settings.leds.brightness, settings.frequencies["up"]) == ("COM4", 0.05, 40)


def test_failures_in_a_row_fall_back_step_by_step_and_a_good_run_forgives_them():
    restart_policy, steps = RestartPolicy(), []
    for _ in range(40):
        restart_policy.failed(after_s=1)
        steps.append((restart_policy.fallback, restart_policy.is_persistent))
    expected = [
        (None, False),
        (CrashFallback.LAST_GOOD, False),
        (CrashFallback.PLAIN, False),
        (CrashFallback.PLAIN, True),
    ]
    assert (list(dict.fromkeys(steps)), restart_policy.pause_s) == (expected, 30)
    restart_policy.failed(after_s=HEALTHY_S)
    assert (restart_policy.fallback, restart_policy.pause_s) == (None, 0)


@pytest.mark.parametrize(("fallback", "speed"), [(CrashFallback.LAST_GOOD, 2), (CrashFallback.PLAIN, 1)])
def test_a_fallback_is_what_ran_for_a_minute_and_never_flickers_more(fallback, speed):
    store = ProfileStore()
    store.change("default", {"safety.flicker_consent": True, "pointer.speed": 2})
    ProfileWatcher(store, "default", lambda profile: profile).note_running(PROVEN_AFTER_S)
    wait_for((store.folder("default") / "proven.txt").exists)
    store.change("default", {"safety.photosensitive": True, "stimuli.contrast": 0.2, "pointer.speed": 3})
    ProfileWatcher(store, "default", lambda profile: profile).note_running(PROVEN_AFTER_S - 1)
    settings = fallback_profile(store, store.load("default"), fallback).settings
    assert (settings.pointer.speed, settings.safety.photosensitive, settings.stimuli.contrast) == (speed, True, 0.2)
