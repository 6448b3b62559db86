"""Nothing in the tray, the wizard or the windows begins flicker unless someone has just asked for it."""

import sys
import threading
from contextlib import closing, contextmanager

import pytest
from bci_assist_tray.controller import TrayController, TrayState
from bci_assist_tray.menu import fixed_height_menu
from bci_assist_tray.widgets.command import CommandProcess
from bci_assist_tray.widgets.dialogs import FullScreenDialog
from bci_assist_tray.windows.calibrate import CalibrationPanel
from bci_assist_tray.windows.profiles import window as profiles

from bci_assist.daemon.ipc.client import ask, stop
from bci_assist.daemon.ipc.supervisor_lock import is_supervised, supervising
from bci_assist.profiles.store import ProfileStore
from support import widgets, wizard_steps
from support.carer import quiet_source
from support.live import status, wait_for
from support.widgets import answer, press, until
from support.wizard_steps import set_up_as_far_as

show, wizard = widgets.show, wizard_steps.wizard
BLINKS_ALONE = {"access.blink_only": True}


@pytest.fixture
def store():
    return ProfileStore()


@pytest.fixture
def source(store, tmp_path):
    """Ann and the default profile can both run, with flicker."""
    store.create("Ann")
    for name in store.names():
        store.change(name, {"source.spec": (spec := quiet_source(tmp_path)), "safety.flicker_consent": True})
    return spec


@pytest.fixture
def controls():
    with closing(TrayController()) as controls:
        yield controls


@contextmanager
def never_flickering():
    """Asks for the status as fast as the daemon answers, and fails if any target had a frequency."""
    seen, over = [], threading.Event()

    def watch():
        while not over.wait(0.002):
            seen.extend(target for target in status().get("targets", ()) if target["hz"])

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
    assert not seen


def practise(page):
    press(page, "&Start practice")
    until(lambda: page.practice.target.isVisible() and status()["state"] == "awake", 90)


@pytest.mark.realtime
def test_escape_while_practice_is_starting_keeps_it_dark(display, wizard, source):
    page = set_up_as_far_as(wizard, "Practise", source)
    with never_flickering():
        press(page, "&Start practice")
        wait_for(is_supervised)
        page.practice.reject()
        wizard.daemon.wait()
        assert status()["state"] == "asleep"


@pytest.mark.realtime
def test_cancelling_does_not_start_eye_control_that_has_been_ended(display, daemon, wizard, source):
    daemon()
    set_up_as_far_as(wizard, "Calibrate", source)
    wizard.daemon.wait()
    stop()
    wizard.cancel()
    assert not status()


@pytest.mark.realtime
@pytest.mark.parametrize("stopped", [True, False])
def test_cancelling_undoes_the_wizards_own_sleep_and_not_that_of_the_stop_keys(display, wizard, store, source, stopped):
    page = set_up_as_far_as(wizard, "Practise", source)
    practise(page)
    if stopped:
        ask("stop-flicker")
    page.practice.reject()
    wizard.cancel()
    assert (status(), store.load("Ann").asleep) == ({}, stopped)


@pytest.mark.realtime
def test_consent_in_the_wizard_does_not_set_a_running_profile_flickering(display, daemon, wizard, store, source):
    store.change("Ann", BLINKS_ALONE)
    daemon("--profile=Ann")
    with never_flickering():
        set_up_as_far_as(wizard, "Check the electrodes", source)
        until(lambda: status()["method"] != "scan")


@pytest.mark.realtime
def test_switching_from_blinks_alone_to_a_profile_with_flicker_ends_asleep(display, daemon, store, source, controls):
    store.change("default", BLINKS_ALONE)
    daemon()
    with never_flickering():
        controls.use("Ann")
        wait_for(lambda: status()["profile"] == "Ann")
        assert status()["state"] == "asleep"
    assert "Choose Wake" in controls.messages.get(timeout=20)
    controls.wake()
    wait_for(lambda: status()["state"] == "awake")


@pytest.mark.realtime
def test_stop_just_after_start_keeps_it_dark(display, source, controls):
    with never_flickering():
        controls.start()
        controls.sleep("stop-flicker")
        wait_for(status, 60)
        assert status()["state"] == "asleep"


def test_during_a_restart_stop_is_on_offer_and_wake_does_not_wait_for_it(controls):
    with supervising():
        wait_for(lambda: controls.view().state == "starting", 5)
        controls.wake()
        assert "not running" in controls.messages.get(timeout=5)


def test_a_calibration_that_is_stopped_while_it_waits_for_the_last_one_never_begins(show, monkeypatch):
    monkeypatch.setattr(
        "bci_assist_tray.widgets.command.COMMAND", [sys.executable, "-c", "import time; time.sleep(60)"]
    )
    panel = show(CalibrationPanel)
    panel.prepare("default", ["quick"], flickers=True)
    commands = panel.findChildren(CommandProcess)
    panel.start.click()
    panel.stop()
    panel.start.click()
    panel.findChild(FullScreenDialog).reject()
    until(lambda: not any(command.running for command in commands), 10)
    assert "Stopped" in panel.outcome.toPlainText()


@pytest.mark.parametrize(("reply", "blinks_alone"), [("No", True), ("Yes", False)])
def test_restoring_a_version_with_flicker_asks_first(show, store, source, reply, blinks_alone):
    store.change("Ann", BLINKS_ALONE)
    window = show(lambda: profiles.make("Ann"))
    window.history.setCurrentRow(1)
    said = answer("Restore", reply)
    press(window, "Restore the chosen version…")
    assert "from blinks to flicker" in said[1]
    assert store.load("Ann").settings.blinks_alone == blinks_alone


def test_no_notice_moves_wake_in_a_menu_that_is_redrawn_while_open(controls):
    def rows(*notices):
        return [
            item
            for group in fixed_height_menu(TrayState("awake", "Ann", ("Ann",), notices), controls)
            for item in group
        ]

    few, many = rows(), rows("First.", "Second.")
    assert [item.text for item in few[2:]] == [item.text for item in many[2:]]
    assert [item.text for item in many[1].children] == ["Profile: Ann", "First.", "Second."]
