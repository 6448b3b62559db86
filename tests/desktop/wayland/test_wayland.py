"""Wayland, against a real headless mutter with GNOME's portal and its real dialog."""

import os
import signal
import sys
from contextlib import ExitStack, closing
from itertools import cycle

import numpy as np
import psutil
import pytest
from jeepney import message_bus
from Xlib import X
from Xlib.display import Display as XDisplay

from bci_assist.desktop.mouse import Mouse
from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.backend import is_wayland
from bci_assist.desktop.wayland.portal import worker
from bci_assist.stimuli.layouts import PointerLayout, view_beside
from bci_assist.values.desktop import FieldKind, PointerContext
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.options import PatchLayout
from bci_assist.values.stimulus import stimuli_by_name
from support.live import run_command, status, wait_for
from support.services import Service
from support.wayland import (
    FRACTIONAL_SCALING,
    meet_another_x_server,
    native_environment,
    wait_until_a_hand_would_show,
    wait_until_it_may_click,
    wayland_session,
)

pytestmark = pytest.mark.realtime

ALT, SHIFT = 56, 42
HOLDER = """
import sys, time
from pathlib import Path
from bci_assist.desktop.session import backend
from bci_assist.desktop.wayland.portal.session import SEEN_S
pointer, monitor = backend().pointer(Path(sys.argv[1])), backend().session_monitor()
while monitor.session_state().input_blocked or not Path(sys.argv[1], "first").exists():
    time.sleep(0.05)
pointer.move(pointer.position())
backend()._worker.submit(lambda remote: time.sleep(SEEN_S))  # on the worker's thread, so it follows the move
backend()._worker.submit(lambda remote: remote.press("left", pointer.position()), 60)
while not Path(sys.argv[1], 'again').exists():
    time.sleep(0.05)
pointer.button("right", True)
backend()._worker.submit(lambda remote: remote._notify("KeyboardKeysym", "iu", 0xFFE1, 1))
time.sleep(100)
"""


@pytest.fixture(scope="module")
def compositor():
    with (
        pytest.MonkeyPatch.context() as patch,
        wayland_session(patch, ("1280x800", "800x600"), FRACTIONAL_SCALING, "gb,ru") as compositor,
    ):
        compositor.scale(1.0)
        yield compositor


class Desktop:
    def __init__(self, compositor, folder, stack):
        self.carer, self.keep = compositor.carer, lambda part: stack.enter_context(closing(part))
        self.mouse, self.keys = self.keep(Mouse(backend().pointer(folder))), self.keep(backend().keyboard(folder))
        self.session_monitor, self.accessibility_reader = (
            self.keep(backend().session_monitor()),
            self.keep(backend().accessibility_reader()),
        )

    def says(self, notice, input_blocked=True):
        wait_for(
            lambda: self.session_monitor.session_state()[1:3] == (input_blocked, notice), what=f"the notice {notice!r}"
        )

    def allowed(self, both_screens=True):
        self.carer.answers(both_screens=both_screens)
        wait_for(lambda: not self.session_monitor.session_state().input_blocked, what="the permission")
        wait_for(lambda: not self.mouse.state().by_hand, what="a free mouse")

    def enter(self, probe, part):
        self.mouse.move_to(point := probe.place(part).centre)
        wait_until_it_may_click()
        before = len(probe.seen("release"))
        self.mouse.click(point, "left", 1)
        wait_for(lambda: len(probe.seen("release")) > before and probe.focus() == part, what=f"the focus in the {part}")


@pytest.fixture
def desktop(compositor, tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "ASK_AGAIN_S", (0.5,))
    monkeypatch.setattr(worker, "RETRY_S", 0.2)
    with ExitStack() as stack:
        yield Desktop(compositor, tmp_path, stack)


def test_it_says_what_the_dialog_needs_and_comes_back_from_every_loss(desktop, compositor):
    desktop.says(messages.ASKING)
    desktop.keys.type("unasked")
    desktop.carer.answers("Cancel")
    desktop.says(messages.DECLINED)
    desktop.carer.answers(interaction=False)
    desktop.says(messages.VIEW_ONLY)
    desktop.allowed(both_screens=False)
    desktop.says(messages.SOME_MONITORS, input_blocked=False)
    assert any(messages.FORGETS in remark for remark in desktop.session_monitor.session_state().limitations)

    question = message_bus.GetConnectionUnixProcessID("org.freedesktop.portal.Desktop")
    os.kill(compositor.bus.send_and_get_reply(question, timeout=20).body[0], signal.SIGKILL)
    desktop.says(messages.ASKING)
    desktop.allowed()
    probe = desktop.keep(InputProbe(native_environment()))
    desktop.enter(probe, "field")
    desktop.keys.type("back")
    wait_for(lambda: probe.text() == "back", what="the text")

    address = os.environ["DBUS_SESSION_BUS_ADDRESS"]
    with closing(Service(address, "org.gnome.ScreenSaver", GetActive=lambda: ("b", True))):
        desktop.says(messages.LOCKED)
        assert desktop.session_monitor.session_state().locked
    desktop.says("", input_blocked=False)


def test_after_a_hand_a_click_only_fetches_the_pointer_back(desktop):
    desktop.allowed()
    probe = desktop.keep(InputProbe(native_environment()))
    desktop.mouse.move_to(point := Point(400, 300))
    for _ in range(2):  # the first look at the mouse nudges it
        wait_until_a_hand_would_show()
        assert not desktop.mouse.state().by_hand
    desktop.carer.nudges(100, 0)
    wait_for(lambda: desktop.mouse.state().by_hand, what="the hand")
    wait_for(lambda: probe.pointer() == (500, 300) and not desktop.mouse.state().by_hand, what="its move")
    desktop.mouse.click(point, "left", 2)
    wait_for(lambda: probe.pointer() == point, what="the pointer's return")
    wait_until_it_may_click()
    desktop.mouse.click(point, "right", 1)
    wait_for(lambda: probe.seen("release"), what="the second click")
    assert [(event["button"], event["at"]) for event in probe.seen("press")] == [("right", [*point])]


def test_text_and_shortcuts_are_right_on_either_layout(desktop):
    desktop.allowed()
    probe = desktop.keep(InputProbe(native_environment()))
    desktop.enter(probe, "field")
    wait_for(lambda: desktop.accessibility_reader.focus().field is FieldKind.PLAIN, what="a plain field")
    desktop.keys.type(text := "a£<¿Ж😀1")
    wait_for(lambda: probe.text() == text, what="the text")
    desktop.carer.taps(ALT, SHIFT)
    desktop.keys.press("a", ["ctrl"])
    desktop.keys.type("Жb2")
    wait_for(lambda: probe.text() == "Жb2", what="the text in place of the first")
    desktop.carer.taps(ALT, SHIFT)

    desktop.enter(probe, "button")
    start = len(probe.events)
    desktop.keys.type("<¿語")  # as keys, since a button takes no insertion
    desktop.says(messages.NOT_TYPED, input_blocked=False)
    assert {event["key"] for event in probe.seen("key-down", since=start)} >= {"<", "¿"}
    assert not probe.held()


def test_an_x11_window_has_controls_only_while_no_native_one_can_cover_it(desktop):
    desktop.allowed()
    old = desktop.keep(InputProbe(qt_environment() | {"QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1"}))

    def controls():
        point = old.place("button").centre
        return [
            widget.context
            for widget in desktop.accessibility_reader.ui_snapshot(point).widgets
            if widget.rect.contains(point)
        ]

    desktop.enter(old, "field")
    wait_for(lambda: controls() == [PointerContext.BUTTON], what="the button")
    wait_for(
        lambda: (
            desktop.accessibility_reader.focus().field is FieldKind.PLAIN and desktop.accessibility_reader.focus().caret
        ),
        what="its caret",
    )
    with closing(XDisplay()) as prompt:
        assert prompt.screen().root.grab_keyboard(False, X.GrabModeAsync, X.GrabModeAsync, X.CurrentTime) == 0
        wait_for(lambda: desktop.accessibility_reader.focus().field is FieldKind.UNKNOWN, what="the unknown field")
    native = desktop.keep(InputProbe(native_environment()))
    desktop.mouse.click(Point(20, 20), "left", 1)
    wait_for(
        lambda: native.focus() and not controls() and not desktop.accessibility_reader.focus().caret, what="the cover"
    )
    assert desktop.accessibility_reader.focus().field is not FieldKind.PLAIN
    desktop.accessibility_reader.activate(desktop.accessibility_reader.ui_snapshot(Point(0, 0)).windows[0].id)
    wait_for(old.focus, what="the switch")


def test_places_are_right_on_a_scaled_monitor_and_beside_it(desktop, compositor):
    desktop.allowed()
    try:
        compositor.scale(1.25)
        desktop.says(messages.ASKING)  # the old streams are void
        desktop.allowed()
        probe = desktop.keep(InputProbe(native_environment()))
        ratio = probe.place("window").width / 1024
        # This mutter may overlook a window that opens under a resting pointer, until that has been elsewhere.
        there_and_back = cycle((Point(1400, 300), Point(500, 300), Point(502, 300)))
        wait_for(lambda: desktop.mouse.move_to(next(there_and_back)) and probe.pointer(), what="the entry")
        for point in (Point(100, 90), Point(1000, 600), Point(990, 630), Point(1300, 300), Point(900, 20)):
            desktop.mouse.move_to(point._replace(x=point.x + 2))
            desktop.mouse.move_to(point)
            wanted = (point.x * ratio, point.y * ratio) if point.x < 1024 else None
            wait_for(lambda wanted=wanted: probe.pointer() == pytest.approx(wanted, abs=2), what=f"{point}")
        desktop.mouse.move_to(Point(1500, 630))  # below the smaller monitor
        assert desktop.mouse.state().position == (1500, 599)
    finally:
        compositor.scale(1.0)


def test_a_hung_daemon_lets_go_when_asked_and_a_frozen_one_when_killed(compositor, start, tmp_path):
    holder = start([sys.executable, "-c", HOLDER, tmp_path])
    compositor.carer.answers()
    with closing(InputProbe(native_environment())) as probe:
        (tmp_path / "first").touch()
        wait_for(lambda: probe.held() == {"left"}, what="the drag")
        backend().release_all()
        wait_for(lambda: not probe.held(), what="its release")
        (tmp_path / "again").touch()
        wait_for(lambda: probe.held() == {"right", "shift"}, what="the button and the key")
        holder.send_signal(signal.SIGSTOP)
        wait_for(lambda: psutil.Process(holder.pid).status() == psutil.STATUS_STOPPED, what="the freeze")
        backend().release_all()
        assert not probe.wait(lambda: not probe.held(), 0.3)
        holder.kill()
        wait_for(lambda: not probe.held(), what="their release")


def test_the_daemon_shows_its_lights_and_views_above_a_native_window(compositor, daemon, quiet_file):
    child = daemon("--source", quiet_file)
    wait_for(lambda: messages.ASKING in status()["notices"] and not status()["targets"], what="the notice alone")
    compositor.carer.answers(both_screens=True)
    with closing(InputProbe(native_environment())) as probe:
        light = Rect(*wait_for(lambda: status()["targets"], what="the lights")[0]["rect"])
        shots = [compositor.screenshot(1280, 800)]
        page = shots[0][300, 900]

        def seen():
            shots.append(compositor.screenshot(1280, 800))
            return len({int(shot[light.centre.y, light.centre.x, 1]) for shot in shots} - {page[1]}) > 1

        wait_for(seen, what="the flicker")
        display = Display(screen := Rect(0, 0, 1280, 800), screen)
        stimuli = stimuli_by_name({each["name"]: each["hz"] for each in status()["targets"]})
        layout = PointerLayout(PatchLayout.EDGES, stimuli, display, 0.5)
        view = view_beside(layout.targets(screen.centre)[0], display)

        def captured():
            shots.append(shot := compositor.screenshot(1280, 800))
            return np.array_equal(shot[view.y + 10, view.x + 10], page)

        wait_for(captured, what="the picture of the window in the view")

        compositor.carer.moves_to(*light.centre)
        wait_for(lambda: compositor.carer.clicks() or probe.seen("release"), what="a click through the light")
        assert probe.seen("press")[0]["at"] == [*light.centre] and probe.focus()
    family = psutil.Process(child.pid).children(recursive=True)
    assert run_command("stop-flicker").returncode == 0 and not status()["targets"]
    child.kill()
    wait_for(lambda: not any(map(_lives, family)), what="the end of the overlay and the screen capture")


def _lives(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_without_xwayland_it_says_so_and_another_x_server_is_not_wayland(compositor, shared_display, monkeypatch):
    assert backend().name == "Wayland"
    meet_another_x_server(monkeypatch)
    monkeypatch.setenv("DISPLAY", shared_display)
    assert not is_wayland()
    monkeypatch.delenv("DISPLAY")
    refusal = run_command("run", "--accept-flicker", "--source", "simulated")
    assert refusal.returncode == 1 and "Install xwayland" in refusal.stderr
