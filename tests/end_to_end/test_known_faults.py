"""The rows of the fault table in docs/development/testing.md that no other test covers."""

import subprocess
import sys
import threading
import time
from contextlib import closing

import psutil
import pytest

from bci_assist.daemon.ipc.client import ask
from bci_assist.desktop.mouse import Mouse
from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from support.accessibility import require
from support.live import amplifier, status, wait_for, xdotool

pytestmark = pytest.mark.realtime

QT_PROCESSES = """
import importlib, pkgutil, sys
import bci_assist.overlay.__main__, bci_assist.desktop.probe.window, bci_assist_tray.app, bci_assist_tray.windows
from bci_assist.desktop.session import require_display
require_display()
for module in pkgutil.walk_packages(bci_assist_tray.windows.__path__, "bci_assist_tray.windows."):
    importlib.import_module(module.name)
print("PySide6" in sys.modules, "pynput" in sys.modules)
"""


def test_a_healthy_run_warns_of_nothing_and_its_key_listener_is_never_beside_qt(display, daemon):
    with amplifier() as name:
        child = daemon("--source", f"lsl:{name}")
        wait_for(lambda: status()["source"] == "connected")
        ask("keyboard")
        assert status()["notices"] == []
        assert not [part.path for part in psutil.Process(child.pid).memory_maps() if "libQt6" in part.path]
        ask("stop")
        assert child.communicate(timeout=20)[1] == ""
    assert subprocess.check_output([sys.executable, "-c", QT_PROCESSES], text=True).split() == ["True", "False"]


def test_the_stop_keys_are_heard_from_the_first_moment_however_slowly_the_listener_starts(display, monkeypatch):
    from Xlib.ext import record

    from bci_assist.desktop.x11.input.hotkey import X11Hotkey
    from bci_assist.desktop.x11.input.listeners import end_listener

    enable = record.EnableContext
    monkeypatch.setattr(record, "EnableContext", lambda **request: time.sleep(0.5) or enable(**request))
    pressed = threading.Event()
    hotkey = X11Hotkey(pressed.set)
    hotkey.use("ctrl+alt+space")
    try:
        xdotool("key", "ctrl+alt+space")
        wait_for(pressed.is_set, what="the stop keys")
    finally:
        end_listener(hotkey._listener)


def test_a_click_lands_on_its_pixel_on_a_second_monitor(display, tmp_path):
    require("xrandr")
    try:
        subprocess.run(["xrandr", "--setmonitor", "left", "1000/265x1080/286+0+0", "screen"], check=True)
        subprocess.run(["xrandr", "--setmonitor", "right", "920/243x700/185+1000+200", "none"], check=True)
        with closing(InputProbe(qt_environment())) as witness, closing(Mouse(backend().pointer(tmp_path))) as mouse:
            xdotool("search", "--onlyvisible", "--name", "^Checking the mouse", "windowmove", 1150, 300)
            wait_for(lambda: witness.place("button").x > 1100, what="the window on the second monitor")
            mouse.click(point := witness.place("button").centre, "left", 1)
            assert tuple(wait_for(lambda: witness.seen("release"))[0]["at"]) == point
    finally:
        for name in ("right", "left"):
            subprocess.run(["xrandr", "--delmonitor", name])
