"""Detects an X11 screen lock, and whether the overlay is visible above it. Our keys still reach a locker."""

import math
import threading
import time
from contextlib import closing, suppress
from typing import Any

from Xlib import X, display, error
from Xlib.ext import screensaver

from bci_assist.desktop.lock_hints import EVERY_S, Hints, LockHints
from bci_assist.desktop.x11.covers import Cover, find_cover
from bci_assist.values.desktop import SessionState

LOCKED = SessionState(locked=True)
HIDDEN = SessionState(True, True, "The screen is locked, and eye control cannot be seen over it. Unlock it by hand.")
AWAY = SessionState(True, True, "The screen shows the login screen or another account. Log in to this one by hand.")

KEEP_AWAKE_EVERY_S = 30.0
_FIRST_LOOK_S = 0.5
_ALWAYS_ON_TOP = ("i3lock", "xsecurelock")
# The overlay raises itself four times a second, so a locker that is above it so often in a row keeps itself there.
_LOOKS_TO_BE_SURE = 4


def judge(hints: Hints, covered: bool, hidden: bool) -> SessionState:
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
        self._hidden, self._looks_against = False, 0
        self._hints = LockHints()
        self._looked, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, name="sentry", daemon=True)
        self._thread.start()
        self._looked.wait(_FIRST_LOOK_S)

    def session_state(self) -> SessionState:
        return self._session_state

    def close(self) -> None:
        self._closed.set()
        self._hints.close()
        self._thread.join(1.0)

    def _work(self) -> None:
        self._hints.asked.wait(_FIRST_LOOK_S / 2)
        with suppress(error.DisplayError, error.ConnectionClosedError, OSError), closing(display.Display()) as server:
            server.set_error_handler(lambda *_: None)
            woken = -math.inf
            while not self._closed.is_set():
                self._note(cover := find_cover(server))
                self._session_state = judge(self._hints.latest, cover is not None or _is_blank(server), self._hidden)
                self._looked.set()
                if not (cover or self._hints.latest.locked) and time.monotonic() - woken > KEEP_AWAKE_EVERY_S:
                    woken = time.monotonic()
                    server.force_screen_saver(X.ScreenSaverReset)
                    server.flush()
                self._closed.wait(EVERY_S)

    def _note(self, cover: Cover | None) -> None:
        if cover is None or cover.locker in _ALWAYS_ON_TOP:
            self._hidden, self._looks_against = cover is not None, 0
        elif cover.over_overlay in (None, self._hidden):
            self._looks_against = 0
        elif (looks := self._looks_against + 1) < _LOOKS_TO_BE_SURE:
            self._looks_against = looks
        else:
            self._hidden, self._looks_against = not self._hidden, 0


def _is_blank(server: Any) -> bool:
    """Whether the X server's own screen saver is on, which a locker may be about to follow."""
    if not server.has_extension(screensaver.extname):
        return False
    return bool(server.screen().root.screensaver_query_info().state == screensaver.StateOn)
