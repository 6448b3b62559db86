"""Tries the real pointer and keyboard on a test window. Nothing is pressed until that window is sure to get it."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from bci_assist.desktop.backend import Finding, KeyboardDevice, SessionMonitor
from bci_assist.desktop.mouse import Mouse
from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import qt_environment
from bci_assist.doctor.checks import eye_control
from bci_assist.doctor.checks.display import session
from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.values.geometry import Point
from bci_assist.values.options import ScreenName

NAME = "Mouse and keyboard"
ARRIVES_S = 3.0
_PERMISSION_S = 30.0
_REST_S = 0.5  # on Wayland a pointer that has only just arrived may not click
_NEAR_PX = 3  # a scaled desktop rounds to its own units
_KEY = "right"  # it would do no harm anywhere

WORKS = Finding(NAME, "A move, a click and a key press all reached a test window.")
IN_USE = Finding(NAME, "Not tried, because the mouse was in use.", "Let go of the mouse, and check again.")
BUSY = Finding(NAME, "Not tried, so as not to interrupt eye control.", "Check again when the person is at rest.")
COVERED = Finding(
    NAME,
    "Not tried, because something was in front of the test window.",
    "Close any open menu or full-screen program, and check again.",
)
_REMEDY = "See to any other problem in this list first. Then restart the computer, and check again."


@contextmanager
def input_lock() -> Iterator[threading.Lock]:
    """Yields the lock held while injecting input, and takes it on exit, so that no exit leaves a button pressed."""
    lock = threading.Lock()
    try:
        yield lock
    finally:
        lock.acquire(timeout=5 * ARRIVES_S)


def check_input(state: eye_control.DaemonState, lock: threading.Lock) -> Iterator[Finding]:
    if not (desktop := session()):
        yield Finding(NAME, "Not tried, because there is no desktop.", "See to the display first.")
        return
    if state.present and not _at_rest():
        yield BUSY
        return
    folder = private_runtime_folder()
    with ExitStack() as parts:
        mouse = parts.enter_context(closing(Mouse(desktop.pointer(folder))))
        keys = parts.enter_context(closing(desktop.keyboard(folder)))
        if obstacle := _obstacle(parts.enter_context(closing(desktop.session_monitor())), state):
            yield obstacle
            return
        probe = parts.enter_context(closing(InputProbe(qt_environment(), password=False)))
        # Asked again, since a window takes a while to open.
        with lock:
            finding = BUSY if state.present and not _at_rest() else try_input(mouse, keys, probe)
    yield finding


def try_input(mouse: Mouse, keys: KeyboardDevice, probe: InputProbe) -> Finding:
    if not probe.wait(lambda: not mouse.state().by_hand, ARRIVES_S):
        return IN_USE
    before = mouse.state().position
    try:
        return _try_pointer(mouse, probe) or _try_keys(keys, probe) or WORKS
    finally:
        mouse.move_to(before)  # unless a hand has taken it


def _try_pointer(mouse: Mouse, probe: InputProbe) -> Finding | None:
    target, start = probe.place("button").centre, len(probe.events)

    def is_there(point: Point | None) -> bool:
        return point is not None and math.dist(point, target) <= _NEAR_PX

    # A window may hear of the first move only as an entry.
    mouse.move_to(Point(target.x - 4 * _NEAR_PX, target.y))
    mouse.move_to(target)
    arrived = probe.wait(lambda: probe.seen("move", since=start) and is_there(probe.pointer()), ARRIVES_S)
    if not mouse.move_to(target):
        return IN_USE
    if not arrived and probe.seen("move", since=start):
        return Finding(NAME, "The pointer lands in the wrong place.", "Set the display's scale to 100 %.", True)
    if not arrived:
        moved = is_there(mouse.state().position)
        return COVERED if moved else Finding(NAME, "Eye control cannot move the pointer.", _REMEDY, True)
    if probe.wait(lambda: not is_there(probe.pointer()), _REST_S) or probe.process.poll() is not None:
        return IN_USE
    mouse.click(target, "left", 1)
    if probe.wait(lambda: probe.seen("release", since=start), ARRIVES_S):
        return None
    return Finding(NAME, "Clicks do not arrive.", _REMEDY, True) if mouse.move_to(target) else IN_USE


def _try_keys(keys: KeyboardDevice, probe: InputProbe) -> Finding | None:
    if not probe.wait(probe.focus, ARRIVES_S):
        return Finding(NAME, "The mouse works. Keys were not tried: another window kept the keyboard.", COVERED.remedy)
    keys.press(_KEY)
    if probe.wait(lambda: any(event["key"] == _KEY for event in probe.seen("key-up")), ARRIVES_S):
        return None
    return Finding(NAME, "The mouse works, but key presses do not arrive.", _REMEDY, True)


def _at_rest() -> bool:
    """Whether the daemon can be disturbed. It takes our move for a carer's, which ends a drag or a call for help."""
    try:
        status = eye_control.ask_daemon("status")
    except UserError:
        return False
    return status.get("screen") in (ScreenName.POINTER, ScreenName.SLEEP) and not status.get("dragging")


def _obstacle(monitor: SessionMonitor, state: eye_control.DaemonState) -> Finding | None:
    """Returns why no input can be tried, if so. A missing permission is a problem only if the daemon lacks it too."""
    deadline = time.monotonic() + _PERMISSION_S
    while (now := monitor.session_state()).input_blocked and not now.locked and time.monotonic() < deadline:
        time.sleep(0.1)
    if now.locked:
        return Finding(NAME, "Not tried, because the screen is locked.", "Unlock it, and check again.")
    if not now.input_blocked:
        return None
    if now.notice in state.status.get("notices", ()):
        return Finding(NAME, "The desktop takes no input from eye control.", now.notice, fatal=True)
    return Finding(NAME, "Not tried, because the desktop has not allowed this check.", now.notice or _REMEDY)
