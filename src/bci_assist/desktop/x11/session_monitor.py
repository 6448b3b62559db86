"""Detects an X11 screen lock, and whether the overlay is visible above it. Our keys still reach a locker."""

import math
import threading
import time
from contextlib import closing, suppress
from typing import Any, NamedTuple

from Xlib import X, display, error
from Xlib.ext import screensaver, shape

from bci_assist.desktop.common.lock_monitor import EVERY_S, LockMonitor, LockState
from bci_assist.desktop.x11.accessibility.windows import OVERLAY_TITLE
from bci_assist.values.desktop import SessionState

_LOCKERS = ("lock", "screensaver", "greet")  # in WM_CLASS
_NO_LOCKER = "clock"
_LEAST_SHARE = 0.95  # of the screen's width and height
LOCKED = SessionState(locked=True)
HIDDEN = SessionState(True, True, "The screen is locked, and eye control cannot be seen over it. Unlock it by hand.")
AWAY = SessionState(True, True, "The screen shows the login screen or another account. Log in to this one by hand.")

KEEP_AWAKE_EVERY_S = 30.0
_FIRST_POLL_S = 0.5
_ALWAYS_ON_TOP = ("i3lock", "xsecurelock")
# The overlay raises itself four times a second, so a locker that is above it so often in a row keeps itself there.
_POLLS_TO_BE_SURE = 4


class LockerWindow(NamedTuple):
    """A screen locker's window. Some lockers announce nothing on D-Bus, and can be found only by this."""

    locker: str  # its WM_CLASS in lower case, or empty
    over_overlay: bool | None  # None while the overlay shows nothing


def find_locker(connection: Any) -> LockerWindow | None:
    """Returns the topmost window, apart from the overlay, if it is a screen locker's."""
    root = connection.screen().root
    screen = root.get_geometry()
    overlay_seen = others_seen = False
    locker: str | None = None
    for window in reversed(root.query_tree().children):
        with suppress(error.XError):  # windows vanish at any time
            attributes = window.get_attributes()
            if attributes.map_state != X.IsViewable or attributes.win_class == X.InputOnly:
                continue
            if window.get_wm_name() == OVERLAY_TITLE:
                if locker is not None:
                    return LockerWindow(locker, True)
                overlay_seen = True
            elif locker is None and not _fills(window, screen):
                others_seen = True
            elif locker is None:
                locker = _locker(connection, window) if attributes.override_redirect else None
                if not locker and others_seen:  # a wallpaper may look like an unnamed locker
                    return None
                if locker is None or overlay_seen:
                    break
    return None if locker is None else LockerWindow(locker, False if overlay_seen else None)


def _fills(window: Any, screen: Any) -> bool:
    size = window.get_geometry()
    return bool(size.width >= _LEAST_SHARE * screen.width and size.height >= _LEAST_SHARE * screen.height)


def _locker(connection: Any, window: Any) -> str | None:
    """Returns a locker's name, or None. An unnamed window counts unless it has properties or, like frames, children."""
    if classes := window.get_wm_class():
        name = str(classes[1]).lower()
        return name if any(word in name.replace(_NO_LOCKER, "") for word in _LOCKERS) else None
    if window.list_properties() or window.query_tree().children or not connection.has_extension("SHAPE"):
        return None
    takes_clicks = window.shape_get_rectangles(shape.SK.Input).rectangles
    return "" if takes_clicks else None


def state_of(hints: LockState, covered: bool, hidden: bool) -> SessionState:
    """Returns the session's state. A mere screen saver never blocks the person's input, since that is what ends it."""
    if hints.away:
        return AWAY
    # These desktops draw the lock screen themselves, over every window.
    if hidden or (hints.certain and "gnome" in hints.savers):
        return HIDDEN
    return LOCKED if hints.locked or covered else SessionState()


class X11SessionMonitor:
    """Polls the lock, and keeps the screen from blanking: the person would see no stimulus with which to wake it."""

    def __init__(self) -> None:
        self._session_state = SessionState()
        self._hidden, self._contrary_polls = False, 0
        self._hints = LockMonitor()
        self._polled, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, name="session", daemon=True)
        self._thread.start()
        self._polled.wait(_FIRST_POLL_S)

    def session_state(self) -> SessionState:
        return self._session_state

    def close(self) -> None:
        self._closed.set()
        self._hints.close()
        self._thread.join(1.0)

    def _work(self) -> None:
        self._hints.asked.wait(_FIRST_POLL_S / 2)
        with suppress(error.DisplayError, error.ConnectionClosedError, OSError), closing(display.Display()) as server:
            server.set_error_handler(lambda *_: None)
            woken = -math.inf
            while not self._closed.is_set():
                self._note(cover := find_locker(server))
                self._session_state = state_of(self._hints.latest, cover is not None or _is_blank(server), self._hidden)
                self._polled.set()
                if not (cover or self._hints.latest.locked) and time.monotonic() - woken > KEEP_AWAKE_EVERY_S:
                    woken = time.monotonic()
                    server.force_screen_saver(X.ScreenSaverReset)
                    server.flush()
                self._closed.wait(EVERY_S)

    def _note(self, cover: LockerWindow | None) -> None:
        if cover is None or cover.locker in _ALWAYS_ON_TOP:
            self._hidden, self._contrary_polls = cover is not None, 0
        elif cover.over_overlay in (None, self._hidden):
            self._contrary_polls = 0
        elif (polls := self._contrary_polls + 1) < _POLLS_TO_BE_SURE:
            self._contrary_polls = polls
        else:
            self._hidden, self._contrary_polls = not self._hidden, 0


def _is_blank(server: Any) -> bool:
    """Whether the X server's own screen saver is on, which a locker may be about to follow."""
    if not server.has_extension(screensaver.extname):
        return False
    return bool(server.screen().root.screensaver_query_info().state == screensaver.StateOn)
