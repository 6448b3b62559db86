"""“Try without an amplifier”: the simulated person is named everywhere, and ends with the wizard."""

import sys
from contextlib import closing

import pytest
from bci_assist_tray.controller import TrayController
from bci_assist_tray.menu import headline
from bci_assist_tray.widgets.command import CommandProcess
from bci_assist_tray.windows.opening import make_window

from bci_assist.daemon.ipc.supervisor_lock import is_supervised
from bci_assist.desktop.autostart import login_entry
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.person.head import INFO
from support import widgets, wizard_steps
from support.carer import adopting_orphans, quiet_source
from support.live import status, wait_for
from support.widgets import control, press, until, words
from support.wizard_steps import set_up_as_far_as, skip_to

show, wizard = widgets.show, wizard_steps.wizard
REAL = {"safety.flicker_consent": True, "source.spec": "lsl:mine", "channels.positions": ["O1", "Fp2"]}
KILLED_IN_PRACTICE = """
import sys
from bci_assist_tray.windows.setup.wizard import Wizard
from bci_assist.simulation.person.head import INFO
from support import widgets, wizard_steps
widgets.start_qt()
wizard = Wizard("Ann")
wizard.show()
wizard_steps.set_up_as_far_as(wizard, "Practise", "simulated", INFO.labels)
widgets.press(wizard, "&Start practice")
widgets.until(lambda: False, 120)
"""


@pytest.fixture
def store():
    return ProfileStore()


@pytest.fixture(autouse=True)
def no_tray(monkeypatch):
    monkeypatch.setattr("bci_assist_tray.windows.setup.finish.launch", lambda *_: None)


def try_it(wizard, page):
    return set_up_as_far_as(wizard, page, "simulated", INFO.labels)


def practise(wizard):
    page = try_it(wizard, "Practise")
    press(wizard, "&Start practice")
    until(page.practice.target.isVisible, 90)
    until(lambda: (status()["state"], status()["simulated"]) == ("awake", True))
    assert "Simulated signal" in words(page.practice)
    return page


def finish(wizard):
    skip_to(wizard, "Ready")
    wizard.button(wizard.WizardButton.FinishButton).click()
    until(lambda: not wizard.isVisible(), 60)


@pytest.mark.parametrize("name", ["settings", "profiles", "signal", "calibrate", "doctor"])
def test_every_window_says_simulated_for_as_long_as_the_profile_is(show, store, monkeypatch, name):
    monkeypatch.setattr(CommandProcess, "start", lambda *_: None)
    store.create("Ann")
    store.change("Ann", REAL | {"source.spec": " Simulated"})
    window = show(lambda: make_window(name, "Ann"))
    assert "Simulated signal" in words(window)
    assert window.height() <= 660
    store.change("Ann", REAL)
    until(lambda: "Simulated signal" not in words(window))


def test_the_settings_window_follows_the_person_who_is_chosen(show, store):
    store.create("Ann")
    store.change("Ann", {"source.spec": "simulated"})
    window = show(lambda: make_window("settings", "default"))
    assert "Simulated signal" not in words(window)
    people = control(window, "Settings for")
    people.setCurrentText("Ann")
    people.activated.emit(people.currentIndex())
    until(lambda: "Simulated signal" in words(window))


def test_the_tray_says_simulated_while_nothing_runs(store):
    store.change("default", {"source.spec": "simulated"})
    with closing(TrayController()) as controls:
        assert headline(controls.view()) == "Eye control is not running (simulated)"


def test_finishing_a_trial_starts_nothing_now_or_at_login(wizard, store, home):
    try_it(wizard, "Ready")
    until(lambda: "Simulated signal" in words(wizard))
    finish(wizard)
    assert (status(), login_entry(home).is_on(), store.last_used()) == ({}, False, "default")
    assert store.load("Ann").settings.source.spec == "simulated"


@pytest.mark.parametrize("ending", [finish, lambda wizard: wizard.cancel()])
def test_a_real_amplifier_and_its_start_at_login_outlast_a_calibrated_trial(wizard, store, home, ending):
    store.create("Ann")
    store.change("Ann", REAL)
    store.mark_used("Ann")
    login_entry(home).turn_on()
    before = store.load("Ann")
    try_it(wizard, "Calibrate").panel.saved.emit()
    assert store.load("Ann").settings.source.spec == "simulated"
    ending(wizard)
    after = store.load("Ann")
    assert (after.settings.source, after.settings.channels) == (before.settings.source, before.settings.channels)
    assert (after.asleep, login_entry(home).is_on(), store.last_used()) == (False, True, "Ann")


@pytest.mark.parametrize("ending", [finish, lambda wizard: wizard.cancel()])
def test_a_simulated_person_that_was_due_at_login_is_so_no_longer(wizard, store, home, ending):
    store.create("Ann")
    store.change("Ann", {"source.spec": "simulated"})
    store.mark_used("Ann")
    login_entry(home).turn_on()
    try_it(wizard, "Practise")
    ending(wizard)
    assert not login_entry(home).is_on()


@pytest.mark.realtime
def test_after_practice_finish_leaves_nothing_running(display, wizard, store):
    practise(wizard).practice.reject()
    finish(wizard)
    assert (status(), is_supervised(), store.last_used()) == ({}, False, "default")


@pytest.mark.realtime
def test_whoever_had_control_gets_it_back(display, daemon, wizard, store, tmp_path):
    store.change("default", {"source.spec": quiet_source(tmp_path)})
    daemon()
    practise(wizard).practice.reject()
    finish(wizard)
    until(lambda: (status()["profile"], status()["source"], status()["simulated"]) == ("default", "connected", False))


@pytest.mark.realtime
@pytest.mark.parametrize("moment", [is_supervised, lambda: status().get("state") == "awake"], ids=["starting", "awake"])
def test_a_killed_wizard_leaves_nothing_running(display, start, store, pytestconfig, moment):
    store.create("Ann")
    store.change("Ann", REAL)
    with adopting_orphans():
        window = start([sys.executable, "-c", KILLED_IN_PRACTICE], cwd=pytestconfig.rootpath / "tests")
        wait_for(moment, 90, "practice")
        window.kill()
        wait_for(lambda: not is_supervised() and not status(), 40, "the end of eye control")
        wait_for(lambda: store.last_used() == "default")
    assert store.load("Ann").settings.source.spec == REAL["source.spec"]
