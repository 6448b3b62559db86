"""What Debian 12's portal cannot show: restore tokens, global shortcuts and having no portal. It is a fake here."""

import os
import stat
import threading
import uuid
from contextlib import ExitStack, closing

import pytest

from bci_assist.desktop.session import how_to_stop
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.backend import Wayland
from bci_assist.desktop.wayland.input.hotkey import WaylandHotkey, trigger_of
from bci_assist.desktop.wayland.portal.connection import Portal
from bci_assist.desktop.wayland.portal.permission import MonitorStream, RestoreToken, ViewOnlyError, obtain
from bci_assist.desktop.wayland.portal.screens import match
from bci_assist.desktop.wayland.portal.session import RemoteSession
from bci_assist.errors import UserError
from bci_assist.values.geometry import Point, Rect
from support.live import wait_for
from support.services import Service

pytestmark = pytest.mark.realtime

PATH, PREFIX = "/org/freedesktop/portal/desktop", "org.freedesktop.portal."
SESSION = f"{PATH}/session/test"
MONITOR = Rect(0, 0, 800, 600)


class NewerPortal:
    """Version 2 as its specification has it: a token spares one dialog, once."""

    def __init__(self):
        self.dialogs, self.devices, self.shortcuts, self.buttons = 0, 3, [], []
        self._valid = self._options = None
        self.service = Service(
            os.environ["DBUS_SESSION_BUS_ADDRESS"],
            f"{PREFIX}Desktop",
            Get=lambda *_: ("v", ("u", 2)),
            CreateSession=lambda options: self._respond(options, session_handle=("s", SESSION)),
            SelectDevices=self._select,
            SelectSources=lambda _, options: "persist_mode" not in options and self._respond(options),
            Start=self._start,
            BindShortcuts=self._bind,
            NotifyPointerMotionAbsolute=lambda *_: ("",),
            NotifyPointerButton=lambda *call: self.buttons.append(call[2:]) or ("",),
        )

    def _select(self, _, options):
        self._options = options
        return self._respond(options)

    def _start(self, _, parent, options):
        self.dialogs += self._options.get("restore_token") != ("s", self._valid)
        self._valid = str(uuid.uuid4()) if self._options.get("persist_mode") == ("u", 2) else None
        streams = ("a(ua{sv})", [(7, {"size": ("(ii)", MONITOR[2:])})])
        return self._respond(options, devices=("u", self.devices), streams=streams, restore_token=("s", self._valid))

    def _bind(self, _, shortcuts, parent, options):
        self.shortcuts = shortcuts
        return self._respond(options, shortcuts=("a(sa{sv})", shortcuts))

    def _respond(self, options, **results):
        handle = f"{PATH}/request/test/{options['handle_token'][1]}"
        self.service.emit(handle, f"{PREFIX}Request", "Response", "ua{sv}", 0, results)
        return "o", handle


@pytest.fixture
def portal(accessibility_bus):
    with closing((portal := NewerPortal()).service):
        yield portal


def log_in(token):
    with closing(Portal()) as connection:
        return obtain(connection, token)


def test_one_dialog_serves_every_later_login(portal, tmp_path):
    for _ in range(3):
        assert log_in(RestoreToken(tmp_path)).streams == (MonitorStream(7, MONITOR),)
    assert portal.dialogs == 1
    assert stat.S_IMODE(RestoreToken(tmp_path).path.stat().st_mode) == 0o600

    RestoreToken(tmp_path).path.write_bytes(b"\xff damaged")
    portal.devices = 0
    with pytest.raises(ViewOnlyError):
        log_in(RestoreToken(tmp_path))
    portal.devices = 3
    log_in(RestoreToken(tmp_path))
    assert portal.dialogs == 3

    (tmp_path / "file").touch()
    unwritable = RestoreToken(tmp_path / "file")
    log_in(unwritable), log_in(unwritable)
    assert portal.dialogs == 4


def test_where_no_hand_can_be_felt_a_jump_after_a_rest_does_not_click(portal, monkeypatch):
    clock = [100.0]
    monkeypatch.setattr("bci_assist.desktop.wayland.portal.session.now", lambda: clock[0])
    with closing(Portal()) as connection:
        remote = RemoteSession(connection, SESSION, match([MonitorStream(7, MONITOR)], [MONITOR], {}), None)

        def click(point, after_s, jump=False):
            clock[0] += after_s
            if jump:
                remote.move(point)
            before = len(portal.buttons)
            remote.press("left", point), remote.release("left")
            return portal.buttons[before:] == [(0x110, 1), (0x110, 0)]

        here, there = Point(10, 10), Point(50, 50)
        assert [click(here, 0), click(here, 1), click(there, 1, jump=True)] == [False, True, True]
        assert [click(there, 60), click(here, 60, jump=True), click(here, 1)] == [True, False, True]


@pytest.mark.parametrize(
    ("answers", "is_hand"),
    [
        ([(0.1, 0.0, 0.001), (0.2, 0.0, 0.001), (0.3, 0.0, 0.001), (0.4, 0.0, 0.35)], True),
        ([(0.1, 0.4, 0.001), (0.6, 0.0, 0.5)], False),
        ([(0.1, 0.0, 0.001), (0.7, 0.0, 0.6)], False),
        ([(0.1, 0.0, -5.0), (0.2, 0.0, -5.0), (0.3, 0.0, -5.0), (0.4, 0.0, -5.0), (0.5, 0.0, 0.45)], False),
        ([(0.1, 0.4, 0.001), (0.6, 0.0, 0.5), (0.7, 0.0, 0.5), (0.8, 0.0, 0.5), (0.9, 0.0, 0.85)], True),
        ([(0.1, 3.0, 0.001), (3.2, 0.0, 3.1)], True),
    ],
    ids=["hand", "compositor-stalls", "all-stall", "portal-stalls", "hand-after-a-stall", "too-long-to-know"],
)
def test_our_own_input_is_no_hand_though_it_is_noted_late(portal, monkeypatch, answers, is_hand):
    """Input is sent at 0 s. Each answer is when it is asked for, how long it takes, and when input was last noted."""
    clock, script = [0.0], iter([(0.0, 0.0, -5.0), *answers])

    def last_input(_):
        asked, delay, noted = next(script)
        clock[0] = asked + delay
        return noted - delay

    monkeypatch.setattr("bci_assist.desktop.wayland.portal.session.now", lambda: clock[0])
    monkeypatch.setattr("bci_assist.desktop.wayland.portal.session.last_input", last_input)
    with closing(Portal()) as connection:
        remote = RemoteSession(connection, SESSION, match([MonitorStream(7, MONITOR)], [MONITOR], {}), None)
        remote.move(Point(10, 10)), remote.move(point := Point(20, 10))
        for asked, *_ in answers:
            clock[0] = asked
            remote.poll_physical_input()
        remote.press("left", point)
    assert (remote.hand_at > 0, portal.buttons) == (is_hand, [] if is_hand else [(0x110, 1)])


def test_the_hotkey_is_bound_and_heard(portal):
    pressed = threading.Event()
    with closing(WaylandHotkey(pressed.set)) as hotkey:
        hotkey.use("ctrl+alt+space")
        [(name, options)] = wait_for(lambda: portal.shortcuts)
        assert options["preferred_trigger"] == ("s", "CTRL+ALT+space")
        wait_for(lambda: not hotkey.unbound)
        with pytest.raises(UserError, match="hotkey"):
            hotkey.use("ctrl+nonsense")
        portal.service.emit(PATH, f"{PREFIX}GlobalShortcuts", "Activated", "osta{sv}", SESSION, name, 0, {})
        assert pressed.wait(10)
    assert not Wayland().instead_of_hotkey()
    assert trigger_of("<cmd>+Shift+F12") == "LOGO+SHIFT+F12"


def test_without_a_portal_it_stays_up_and_gives_the_remedy(accessibility_bus, tmp_path):
    backend = Wayland()
    with ExitStack() as stack:
        pointer, session_monitor = (
            stack.enter_context(closing(part)) for part in (backend.pointer(tmp_path), backend.session_monitor())
        )
        wait_for(lambda: session_monitor.session_state()[1:3] == (True, messages.NO_PORTAL))
        before = pointer.position()
        pointer.move(Point(1, 2))
        assert pointer.position() == before
    assert [(finding.fatal, finding.remedy) for finding in backend.findings(tmp_path)] == [
        (True, messages.PORTAL_REMEDY)
    ]


def test_nobody_is_promised_stop_keys_that_the_desktop_cannot_hear(accessibility_bus, monkeypatch):
    assert how_to_stop("ctrl+f9").startswith("Ctrl+F9 stops")
    monkeypatch.setattr("bci_assist.desktop.session.backend", Wayland)
    assert "F9" not in how_to_stop("ctrl+f9")
    assert messages.HOTKEY_REMEDY in how_to_stop("ctrl+f9")


def test_streams_are_matched_to_monitors_only_where_one_factor_fits_all():
    left, right = MonitorStream(1, Rect(0, 0, 1280, 720)), MonitorStream(2, Rect(1280, 0, 1920, 1080))
    doubled = [Rect(2560, 0, 3840, 2160), Rect(0, 0, 2560, 1440)]
    screens = match([left, right], doubled, {})
    assert [screen.stream for screen in screens] == [right, left]
    assert screens[0].within(Point(2660, 50)) == (50, 25)
    assert not match([left, right], [Rect(0, 0, 2560, 1440), Rect(2560, 0, 1920, 1080)], {})
