"""The overlay's real pixels."""

import subprocess
import sys

import numpy as np
import psutil
import pytest

from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import stimuli_by_name
from support.data import ROOT
from support.live import flickers, screenshot, status, wait_for, watch_pixel, x_session, xdotool

pytestmark = pytest.mark.realtime


def strongest_frequency(rect):
    t, levels = watch_pixel(rect[0] + rect[2] // 2, rect[1] + rect[3] // 2, 1.2)
    candidates = np.arange(4, 40, 0.01)
    waves = np.exp(2j * np.pi * np.outer(candidates, t - t[0]))
    return candidates[np.abs(waves @ ((levels - levels.mean()) * np.hanning(len(t)))).argmax()]


@pytest.mark.parametrize("refresh", [60, 120, 144])
def test_flicker_follows_the_display_and_keeps_its_frequency(refresh, daemon, monkeypatch, quiet_file):
    with x_session(1280, 720, "-fakescreenfps", str(refresh)) as name:
        monkeypatch.setenv("DISPLAY", name)
        child = daemon("--source", quiet_file)
        for target in wait_for(lambda: status()["targets"]):
            assert strongest_frequency(target["rect"]) == pytest.approx(target["hz"], abs=0.15)
        assert status()["display"]["paced_by_display"]
        assert status()["display"]["refresh_hz"] == pytest.approx(refresh, rel=0.03)
    assert child.wait(10) == 1
    assert child.stderr.read().splitlines() == [
        "bci-assist: The display has closed. Start eye control again in the new desktop session."
    ]


@pytest.mark.parametrize("compositor", [False, True])
def test_the_application_beneath_keeps_its_looks_its_clicks_and_its_focus(
    compositor, display, daemon, start, quiet_file
):
    if compositor:
        start(["xcompmgr"], stderr=subprocess.DEVNULL)
    window = start([sys.executable, ROOT / "tests/support/button_window.py", 0, 400, 300, 300], stdout=subprocess.PIPE)
    window.stdout.readline()
    focus, before = xdotool("getwindowfocus"), screenshot()

    daemon("--source", quiet_file)
    left = next(target["rect"] for target in wait_for(lambda: status()["targets"]) if target["name"] == "left")
    wait_for(lambda: flickers(left))

    changed = (screenshot() != before).any(axis=2)
    assert 0 < changed.mean() < 0.055
    assert not changed[200:-200, 200:-200].any()
    xdotool("mousemove", left[0] + 20, left[1] + 20, "click", 1)
    assert window.stdout.readline() == "clicked\n"
    assert xdotool("getwindowfocus") == focus
    wait_for(lambda: flickers(next(target["rect"] for target in status()["targets"] if target["name"] == "left")))


def test_the_ring_follows_the_pointer_in_physical_pixels_whatever_the_scaling(display, daemon, monkeypatch, quiet_file):
    monkeypatch.setenv("QT_SCALE_FACTOR", "2")
    daemon("--source", quiet_file, "--layout", "around-pointer")
    xdotool("mousemove", 1500, 300)

    def up():
        return next(target["rect"] for target in status()["targets"] if target["name"] == "up")

    wait_for(lambda: abs(up()[0] + up()[2] / 2 - 1500) < 2 and up()[1] < 300)
    wait_for(lambda: flickers(up()))


def test_a_dead_overlay_is_replaced(display, daemon, quiet_file):
    child = daemon("--source", quiet_file)
    rect = wait_for(lambda: status()["targets"])[0]["rect"]
    (overlay,) = [one for one in psutil.Process(child.pid).children() if "bci_assist.overlay" in one.cmdline()]
    overlay.kill()
    wait_for(lambda: not overlay.is_running())
    wait_for(lambda: flickers(rect))


def test_flicker_ends_when_the_daemon_falls_silent(display):
    link = OverlayLink()
    try:
        screen = link.wait_for_display()
        scene = Scene(
            PointerLayout(PatchLayout.EDGES, stimuli_by_name({"left": 10.0}), screen, 1.0).targets(screen.screen.centre)
        )
        wait_for(lambda: link.show(scene) or flickers(scene.targets[0].rect))
        wait_for(lambda: not flickers(scene.targets[0].rect))
    finally:
        link.close()
