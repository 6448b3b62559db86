"""The tray: for real on Xvfb, and its three ways of drawing one menu."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
from bci_assist_tray import status as remote
from bci_assist_tray.controller import TrayController, TrayState
from bci_assist_tray.menu import menu
from bci_assist_tray.qt_menus import fill_menu
from bci_assist_tray.qt_tray import QtTray
from bci_assist_tray.windows import home

from bci_assist.daemon.ipc.address import socket_address
from bci_assist.daemon.ipc.supervisor_lock import is_supervised
from bci_assist.profiles.home import make_private, runtime_folder
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.eeg import Recording, StreamInfo
from support import sound, widgets
from support.accessibility import require
from support.data import noise_with_looks, write_edf
from support.live import COMMAND, let_signal_pass, run_command, screenshot, status, wait_for, xdotool
from support.widgets import MARKUP, answer, check_access, control, press, until, words

show, no_sound = widgets.show, sound.no_sound
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
TRAYER = ["trayer", "--edge", "top", "--align", "left", "--widthtype", "request", "--height", "32"]
IRIS, LID, RED = (0x3B, 0x82, 0x11), (0xFF, 0xB8, 0x8F), (0x18, 0x18, 0xD3)
# Presses of Up from the top of the menu, while eye control runs.
QUIT, SETTINGS, SWITCH, WAKE, HEADSET_OFF, STOP_FLICKER = 1, 4, 8, 9, 10, 12


@pytest.fixture
def ready(tmp_path):
    """Two profiles that can run. Ends whatever the tray has started for this home."""
    path = write_edf(tmp_path / "quiet.edf", Recording(StreamInfo(128, ("Oz", "O1")), noise_with_looks(128, 120, 2)))
    store = ProfileStore()
    store.create(MARKUP)
    for name in store.names():
        store.change(name, {"source.spec": f"file:{path}", "safety.flicker_consent": True})
    yield
    run_command("stop")


def icon(colour):
    return np.argwhere((screenshot()[:40, :60] == colour).all(axis=2)).tolist()


def windows(*how):
    found = subprocess.run(["xdotool", "search", "--onlyvisible", *map(str, how)], capture_output=True, text=True)
    return found.stdout.split()


def choose(tray, ups, *more):
    """Wait for the right icon first: the menu changes with it."""
    before = set(windows("--pid", tray.pid))
    xdotool("mousemove", 16, 16, "click", 3)
    wait_for(lambda: set(windows("--pid", tray.pid)) - before, what="the menu")
    xdotool("key", *["Up"] * ups, *more, "Return")


@pytest.mark.realtime
def test_the_menu_in_a_real_tray(display, start, ready):
    require("trayer")
    start(TRAYER, **QUIET)
    tray = start([*COMMAND, "tray", "--start"])
    wait_for(lambda: icon(IRIS), 40, "the open eye in the tray")
    xdotool("mousemove", 16, 16, "click", 1)
    wait_for(lambda: status()["state"] == "asleep" and icon(LID))
    choose(tray, WAKE)
    wait_for(lambda: status()["state"] == "awake" and icon(IRIS))
    choose(tray, SWITCH, "Right")
    wait_for(lambda: status().get("profile") == MARKUP and status()["state"] == "awake" and icon(IRIS))
    choose(tray, STOP_FLICKER)
    wait_for(lambda: status()["state"] == "asleep" and icon(LID))
    choose(tray, SETTINGS)
    (settings,) = wait_for(lambda: windows("--name", "^Settings for <b>"))
    os.kill(int(xdotool("getwindowpid", settings)), signal.SIGTERM)
    assert "open already" in run_command("tray").stderr
    choose(tray, QUIT)
    assert tray.wait(10) == 0
    assert status()["state"] == "asleep"


@pytest.mark.realtime
def test_an_alert_in_a_real_tray(display, no_sound, start, daemon, tmp_path):
    require("trayer")
    samples = noise_with_looks(128, 120, 2)
    samples[6 * 128 :, 1] = 0
    path = write_edf(tmp_path / "lost.edf", Recording(StreamInfo(128, ("Oz", "Fp1")), samples))
    ProfileStore().change("default", {"source.spec": f"file:{path}", "help.alert_after_s": 2})
    start(TRAYER, **QUIET)
    tray = start([*COMMAND, "tray"])
    daemon()
    wait_for(lambda: status()["alert"] and icon(RED), 40, "the bell in the tray")
    wait_for(lambda: windows("--pid", tray.pid), what="the notification")
    xdotool("mousemove", 400, 400)
    wait_for(lambda: not status()["alert"] and not icon(RED), what="the end of the alert")
    choose(tray, HEADSET_OFF)
    wait_for(lambda: status()["headset_off"] and icon(LID))


@pytest.mark.realtime
def test_a_window_stands_in_until_there_is_a_tray(display, start, ready):
    require("trayer")
    tray = start([*COMMAND, "tray"])
    xdotool("windowactivate", "--sync", wait_for(lambda: windows("--name", "^Eye control$"))[0])
    xdotool("key", "space")
    wait_for(lambda: status().get("state") == "awake", 40, "eye control")
    start(TRAYER, **QUIET)
    wait_for(lambda: icon(IRIS) and not windows("--name", "^Eye control$"), what="the icon in the window's place")
    tray.send_signal(signal.SIGKILL)
    tray.wait()
    assert status()["state"] == "awake"


@pytest.fixture
def tray(show):
    made = []
    with closing(TrayController()) as controls:
        show(lambda: made.append(QtTray(controls)) or made[0].panel)
        made[0].refresh()
        yield made[0]
        made[0].message.close()


def follow_until(tray, condition):
    until(lambda: tray.refresh() or condition(), 60)


def test_the_window_works_by_keyboard_and_switches_profile_when_nothing_runs(tray):
    ProfileStore().create(MARKUP)
    tray.refresh()
    check_access(tray.panel)
    entry = control(tray.panel, "Switch profile").menu().actions()[0]
    assert entry.text() == "<b>A && B</b>"
    entry.trigger()
    follow_until(tray, lambda: f"Profile: {MARKUP}" in words(tray.panel))


@pytest.mark.realtime
def test_a_start_that_fails_says_why(display, tray):
    ProfileStore().change("default", {"safety.flicker_consent": True, "source.spec": "file:/no/such.edf"})
    press(tray.panel, "Start eye control")
    follow_until(tray, tray.message.isVisible)
    tray.refresh()
    assert "There is no file /no/such.edf" in tray.message.text()
    assert "There is no file /no/such.edf" in words(tray.panel)


@pytest.mark.realtime
def test_the_menu_entrys_window_starts_eye_control_and_ends_it_only_when_confirmed(display, show, ready):
    window = show(lambda: home.make(None))
    until(lambda: "Eye control is awake" in words(window), 60)
    check_access(window)
    said = answer("&Keep it running")
    press(window, "End eye control…")
    assert "cannot start it again by eye" in said[0]
    let_signal_pass(0.5)
    assert status()["state"] == "awake"
    answer("&End it")
    press(window, "End eye control…")
    until(lambda: "not running" in words(window) and not is_supervised())


def test_many_notices_leave_the_menu_on_a_small_screen(tray):
    with closing(TrayController()) as controls:
        fill_menu(
            tray.menu, menu(TrayState("no-signal", "Ann", ("Ann",), ("Check the electrodes. " * 6,) * 3), controls)
        )
        assert tray.menu.sizeHint().height() <= 720
        next(action for action in tray.menu.actions() if action.text() == "Read the rest…").trigger()
        assert controls.messages.get_nowait().count("Check the electrodes.") == 18


def test_without_consent_it_opens_set_up(tray, monkeypatch):
    opened = []
    monkeypatch.setattr("bci_assist_tray.controller.in_background", lambda work, _: opened.append(work))
    press(tray.panel, "Start eye control")
    opened.pop()()
    assert [work.args for work in opened] == [("open", "setup")]


def test_a_hung_daemon_is_named_and_holds_nothing_up(tray, monkeypatch):
    monkeypatch.setattr(remote, "_SILENCE_S", 0.4)
    make_private(runtime_folder())
    with socket.socket(socket.AF_UNIX) as hung, socket_address() as address:
        hung.bind(address)
        hung.listen()
        follow_until(tray, lambda: "not answering" in words(tray.panel))
        press(tray.panel, "Stop flicker now")
        assert not tray.message.isVisible()
        assert "Wake" not in [each.text() for each in widgets.controls(tray.panel)]


def test_pystray_gets_the_same_menu():
    ProfileStore().create(MARKUP)
    script = """
import time
from bci_assist_tray.controller import TrayController
from bci_assist_tray.menu import menu
from bci_assist_tray.pystray_tray import pystray_menu
controls = TrayController()
items = {item.text: item for item in pystray_menu(menu(controls.view(), controls))}
print(items["Wake"].enabled, [(item.text, item.checked) for item in items["Switch profile"].submenu])
next(iter(items["Switch profile"].submenu))(None)
while controls.view().profile == "default":
    time.sleep(0.01)
"""
    environment = os.environ | {"PYSTRAY_BACKEND": "dummy"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=60)
    assert done.stdout.strip() == f"False {[(MARKUP, False), ('default', True)]}", done.stderr
    assert ProfileStore().last_used() == MARKUP
