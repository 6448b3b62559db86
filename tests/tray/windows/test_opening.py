"""A second `open` raises the window that is there."""

import subprocess

import pytest
from bci_assist_tray.windows import opening
from bci_assist_tray.windows.opening import SingleInstance

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from support.carer import adopting_orphans, quiet_source
from support.live import COMMAND, run_command, wait_for, xdotool

TITLES = {
    "home": "^Eye control$",
    "setup": "^Set up eye control",
    "settings": "^Settings for",
    "profiles": "^Profiles",
    "signal": "^Signal check for",
    "calibrate": "^Calibrate for",
    "doctor": "^Check this computer",
}


def ask_x(*words):
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.split()


def shown(name):
    return ask_x("search", "--onlyvisible", "--name", TITLES[name])


def is_active(window):
    return ask_x("getactivewindow") == [window]


@pytest.fixture
def opens(display, start, tmp_path):
    ProfileStore().change("default", {"source.spec": quiet_source(tmp_path), "access.blink_only": True})

    def open_window(name, *options):
        before, child = set(shown(name)), start([*COMMAND, "open", name, *options])
        (window,) = wait_for(lambda: set(shown(name)) - before, 40, "the window")
        return child, window

    with adopting_orphans():
        yield open_window


@pytest.mark.realtime
@pytest.mark.parametrize("name", TITLES)
def test_a_minimised_window_comes_back(opens, name):
    first, window = opens(name)
    xdotool("windowminimize", "--sync", window)
    assert run_command("open", name).returncode == 0
    wait_for(lambda: is_active(window), what="the first window in front")
    assert shown(name) == [window] and first.poll() is None


@pytest.mark.realtime
def test_a_covered_window_and_one_on_another_workspace_come_to_the_front(opens):
    (_, window), (_, cover) = opens("profiles"), opens("calibrate")
    for workspace in (0, 1):
        xdotool("set_desktop_for_window", window, workspace)
        xdotool("windowactivate", "--sync", cover)
        xdotool("key", "shift")  # the carer has used the other window since
        run_command("open", "profiles")
        wait_for(lambda: is_active(window), what="the first window in front")
    xdotool("set_desktop", 0)


@pytest.mark.realtime
def test_another_person_gets_their_own_window_and_a_killed_one_opens_again(opens):
    ProfileStore().create("Ann")
    first, _ = opens("calibrate")
    opens("calibrate", "--profile=Ann")
    assert len(shown("calibrate")) == 2
    first.kill()
    wait_for(lambda: len(shown("calibrate")) == 1)
    opens("calibrate")


def test_a_window_that_does_not_answer_is_reported_and_is_not_raised_later(monkeypatch):
    monkeypatch.setattr(opening, "PATIENCE_S", 0.1)
    hung = SingleInstance("settings")
    assert hung.claim_or_raise()
    with pytest.raises(UserError, match="does not answer"):
        SingleInstance("settings").claim_or_raise()
    assert not hung.take_request()


def test_a_home_that_cannot_be_used_does_not_keep_a_window_shut(home):
    home.write_text("a file in place of the folder")
    assert SingleInstance("doctor").claim_or_raise()
