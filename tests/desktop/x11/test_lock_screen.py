"""A locked screen on X11: a real locker, windows that behave as others do, and services on a real bus."""

import os
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress

import pytest
from jeepney import HeaderFields, MessageType, message_bus, new_method_return
from jeepney.io.blocking import open_dbus_connection
from Xlib import X
from Xlib.display import Display

from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.desktop.common.lock_monitor import EVERY_S
from bci_assist.desktop.x11.input.keys import X11Keyboard
from bci_assist.desktop.x11.session_monitor import AWAY, HIDDEN, LOCKED, X11SessionMonitor
from bci_assist.values.desktop import SessionState
from bci_assist.values.scene import Scene
from support.accessibility import QUIET, require
from support.live import screenshot, wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture
def becomes(display):
    """Waits for a session state, with a notice on the real overlay if one is given."""
    with ExitStack() as stack:
        sentries = []

        def wait(session_state, overlay=None):
            sentries[:] = sentries or [stack.enter_context(closing(X11SessionMonitor()))]

            def reached():
                if overlay:
                    overlay.show(Scene(notice="Seen", warning=True))
                return sentries[0].session_state() == session_state

            wait_for(reached, what=session_state)

        yield wait


@pytest.fixture
def overlay(display):
    with closing(OverlayLink()) as overlay:
        overlay.wait_for_display()
        wait_for(lambda: overlay.show(Scene(notice="Seen", warning=True)) or notice_is_seen(), what="the notice")
        yield overlay


def notice_is_seen():
    blue, _, red = screenshot()[:60, 900:1020].reshape(-1, 3).T
    return ((red > 240) & (blue < 80)).any()


@contextmanager
def cover(*classes, stays_on_top=False):
    with closing(Display()) as server:
        screen, over = server.screen(), threading.Event()
        size = screen.width_in_pixels, screen.height_in_pixels
        window = screen.root.create_window(0, 0, *size, 0, X.CopyFromParent, override_redirect=1, background_pixel=0)
        if classes:
            window.set_wm_class(*classes)
        window.map()
        server.sync()

        def insist():
            while stays_on_top and not over.wait(0.005):
                window.configure(stack_mode=X.Above)
                server.sync()

        (thread := threading.Thread(target=insist)).start()
        try:
            yield
        finally:
            over.set()
            thread.join()


@contextmanager
def service(name, answers):
    """It gives `answers[property or method]`, and stays silent where that is None."""
    with open_dbus_connection(os.environ["DBUS_SESSION_BUS_ADDRESS"]) as bus:
        bus.send_and_get_reply(message_bus.RequestName(name))
        over = threading.Event()

        def serve():
            while not over.is_set():
                with suppress(TimeoutError):
                    call = bus.receive(timeout=0.05)
                    if call.header.message_type is not MessageType.method_call:
                        continue
                    if (member := call.header.fields[HeaderFields.member]) == "Get":
                        bus.send(new_method_return(call, "v", (("b", answers[call.body[1]]),)))
                    elif answers[member] is not None:
                        bus.send(new_method_return(call, "b", (answers[member],)))

        (thread := threading.Thread(target=serve)).start()
        try:
            yield answers
        finally:
            over.set()
            thread.join()


def test_i3lock_hides_the_overlay_and_takes_our_keys_so_the_person_is_shut_out(becomes, overlay, start):
    require("i3lock")
    becomes(SessionState(), overlay)
    locker = start(["i3lock", "--nofork", "--color=336699"], **QUIET)
    becomes(HIDDEN, overlay)
    wait_for(lambda: not notice_is_seen(), what="the locker on top")
    before = screenshot()[500:580, 920:1000]
    with closing(X11Keyboard()) as keys:
        wait_for(lambda: keys.type("a") or (screenshot()[500:580, 920:1000] != before).any(), what="its sign of a key")
    locker.kill()
    becomes(SessionState(), overlay)


def test_an_unknown_locker_shuts_the_person_out_only_if_it_keeps_the_overlay_under_it(becomes, overlay):
    with cover(stays_on_top=True):
        becomes(HIDDEN, overlay)
    becomes(SessionState(), overlay)
    with cover("xscreensaver", "XScreenSaver"):
        until = time.monotonic() + 6 * EVERY_S
        wait_for(lambda: becomes(LOCKED, overlay) or time.monotonic() > until)
        assert notice_is_seen()


@pytest.mark.parametrize("classes", [("game", "Game"), ("xclock", "XClock")])
def test_a_full_screen_application_is_no_locker(display, classes):
    with cover(*classes, stays_on_top=True), closing(X11SessionMonitor()) as session_monitor:
        assert session_monitor.session_state() == SessionState()


def test_a_dark_screen_is_woken(becomes):
    with closing(Display()) as server:
        server.force_screen_saver(X.ScreenSaverActive)
        assert server.screen().root.screensaver_query_info().state
        becomes(SessionState())
        assert not server.screen().root.screensaver_query_info().state


def test_what_logind_and_the_screen_savers_say(accessibility_bus, monkeypatch, becomes):
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", accessibility_bus.address)
    with (
        service("org.freedesktop.login1", {"LockedHint": False, "Active": True}) as session,
        service("org.gnome.ScreenSaver", {"GetActive": True}) as saver,
    ):
        becomes(LOCKED)  # any input ends it, so input must go on
        session["LockedHint"] = True
        becomes(HIDDEN)
        saver["GetActive"] = False
        becomes(LOCKED)
        saver["GetActive"], session["Active"] = None, False  # one that hangs hides nothing else
        becomes(AWAY)
    becomes(SessionState())
