"""`doctor` on a real X server: where its input goes, and where it does not."""

import json
import threading
from contextlib import closing

import pytest

from bci_assist.daemon.ipc.client import ask
from bci_assist.desktop.mouse import Mouse
from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from bci_assist.desktop.x11.session_monitor import X11SessionMonitor
from bci_assist.doctor.checks import eye_control, injection
from bci_assist.doctor.findings import level
from bci_assist.values.desktop import SessionState
from support import sound
from support.accessibility import QUIET, require
from support.live import amplifier, pointer, run_command, status, wait_for, x_session, xdotool

pytestmark = pytest.mark.realtime

no_sound, loudspeaker = sound.no_sound, sound.loudspeaker
INPUT = ("press", "release", "wheel", "key-down", "text")


def doctor(*options):
    done = run_command("doctor", "--json", *options)
    assert "Traceback" not in done.stderr
    return done.returncode, {line["name"]: line for line in json.loads(done.stdout)["checks"]}


def test_beside_eye_control_it_finds_no_problem_and_disturbs_nothing(accessibility_bus, loudspeaker, daemon):
    with amplifier() as name, closing(InputProbe(qt_environment())) as bystander:
        daemon("--source", f"lsl:{name}")
        wait_for(lambda: status()["source"] == "connected")
        xdotool("mousemove", 300, 200)
        ask("sleep")
        code, checks = doctor()
        assert code == 0, checks
        for good in ("Display", "Flicker", "Mouse and keyboard", "Accessibility", "Lock screen", "Amplifier"):
            assert checks[good]["level"] == "ok", checks[good]
        assert "measured" in checks["Display"]["detail"] and name in checks["Amplifier"]["detail"]
        assert "Nothing would restart it" in checks["Eye control"]["detail"]
        assert (pointer(), status()["state"], bystander.seen(*INPUT)) == ((300, 200), "asleep", [])
        wait_for(bystander.focus, what="the keyboard back where it was")

        ask("wake")
        ask("keyboard")
        assert list(injection.check_input(eye_control.daemon_state(), threading.Lock())) == [injection.BUSY]


def test_a_slow_screen_that_takes_no_input_gets_a_problem_for_each(monkeypatch):
    with x_session(800, 600, "-fakescreenfps", "30", "-extension", "XTEST") as name:
        monkeypatch.setenv("DISPLAY", name)
        code, checks = doctor("--source", "file:none.edf")
    assert code == 1
    assert {"Flicker", "Input permission"} < {name for name, line in checks.items() if line["level"] == "problem"}
    assert "30 Hz" in checks["Flicker"]["detail"]
    assert checks["Mouse and keyboard"]["level"] != "ok" and checks["Accessibility"]["level"] == "note"


class Faulty:
    """A real device, one of whose calls goes wrong."""

    def __init__(self, device, **faults):
        self._device = device
        vars(self).update(faults)

    def __getattr__(self, name):
        return getattr(self._device, name)


def test_input_that_is_lost_or_misplaced_is_a_problem_and_nothing_is_pressed_blindly(
    display, tmp_path, monkeypatch, start
):
    require("i3lock")
    monkeypatch.setattr(injection, "ARRIVES_S", 0.7)
    monkeypatch.setattr(injection, "_REST_S", 0.05)
    with (
        closing(InputProbe(qt_environment())) as witness,
        closing(backend().pointer(tmp_path)) as device,
        closing(backend().keyboard(tmp_path)) as keys,
    ):

        def tried(keys=keys, **faults):
            xdotool("mousemove", 100, 100)
            witness.events[:] = witness.seen("window")
            finding = injection.try_input(Mouse(Faulty(device, **faults)), keys, witness)
            return level(finding), finding.detail, bool(witness.seen("press"))

        def lost(*_):
            pass

        assert tried(move=lost) == ("problem", "Eye control cannot move the pointer.", False)
        astray = tried(move=lambda point: device.move(point._replace(x=point.x + 40)))
        assert astray == ("problem", "The pointer lands in the wrong place.", False)
        assert tried(button=lost) == ("problem", "Clicks do not arrive.", False)
        assert tried(Faulty(keys, press=lost)) == ("problem", "The mouse works, but key presses do not arrive.", True)
        assert tried(by_hand=lambda: True) == ("note", injection.IN_USE.detail, False)

        start(["i3lock", "--nofork"], **QUIET)
        with closing(backend().session_monitor()) as session_monitor:
            wait_for(lambda: session_monitor.session_state().locked)
        pressed = []
        assert tried(Faulty(keys, press=pressed.append), button=lambda *how: pressed.append(how))[0] == "note"
        assert not pressed and pointer() == (100, 100)
        assert "locked" in next(injection.check_input(eye_control.daemon_state(), threading.Lock())).detail


def test_a_permission_that_only_the_check_lacks_is_no_problem(display, monkeypatch):
    refusal = SessionState(input_blocked=True, notice="Press Share.")
    monkeypatch.setattr(injection, "_PERMISSION_S", 0)
    monkeypatch.setattr(X11SessionMonitor, "session_state", lambda _: refusal)
    for notices, wanted in (([], "note"), ([refusal.notice], "problem")):
        (finding,) = injection.check_input(eye_control.DaemonState(False, {"notices": notices}), threading.Lock())
        assert (level(finding), finding.remedy) == (wanted, refusal.notice)
