"""Tracks the keyboard focus on X11 in the background. In any doubt, the field is not reported as plain."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from bci_assist.desktop.atspi.alarm import Alarm
from bci_assist.desktop.atspi.bus import Bus, NoAnswerError
from bci_assist.desktop.atspi.tracker import EVENTS, FocusTracker
from bci_assist.desktop.atspi.x_focus import Window, XFocus
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.geometry import Rect

_log = logging.getLogger(__name__)

_CHECK_S = 0.5  # applications do not announce everything
_CARET_CHECK_S = 2.0
_SETTLE_S = 0.1  # a toolkit may announce a change before it has laid it out
_SHORTEST_PAUSE_S = 0.01
_TRUSTED_S = 1.5
_RECONNECT_S = 1.0


class _Reading(NamedTuple):
    visit: int = -1
    path: str = ""
    field: FieldKind = FieldKind.UNKNOWN
    caret: Rect | None = None
    at: float = 0.0


class Accessibility:
    """Watches X and AT-SPI on separate threads, so that a hung application cannot hide that it lost the focus."""

    def __init__(self) -> None:
        # `visit` counts changes of window; a reading from an earlier one is stale. Values are replaced atomically.
        self._active: tuple[int, Window | None] = (0, None)
        self._reading = _Reading()
        self._closed = threading.Event()
        self._wake_x, self._wake_bus = Alarm(), Alarm()
        self._threads = [
            threading.Thread(target=self._keep_at, args=(watch,), name="focus", daemon=True)
            for watch in (self._watch_x, self._watch_bus)
        ]
        for thread in self._threads:
            thread.start()

    def focus(self) -> Focus:
        """Returns the last known focus, or only its window if the application reports nothing."""
        reading, (visit, window) = self._reading, self._active
        if window is None or self._closed.is_set():
            return Focus()
        if reading.visit != visit:
            reading = _Reading()
        field = reading.field
        if field is FieldKind.PLAIN and (window.grabbed or time.monotonic() - reading.at > _TRUSTED_S):
            field = FieldKind.UNKNOWN
        return Focus(field, f"{window.id:x}{reading.path}", reading.caret or window.rect)

    def close(self) -> None:
        self._closed.set()
        for thread, alarm in zip(self._threads, (self._wake_x, self._wake_bus), strict=True):
            alarm.ring()
            thread.join(1.0)
        self._wake_x.close()
        self._wake_bus.close()

    def _keep_at(self, watch: Callable[[], None]) -> None:
        while not self._closed.is_set():
            try:
                watch()
            except Exception as problem:  # a lost server, or an invalid reply
                _log.debug("Lost track of the focus: %s", type(problem).__name__)
                self._closed.wait(_RECONNECT_S)

    def _watch_x(self) -> None:
        try:
            with closing(XFocus()) as x:
                while not self._closed.is_set():
                    visit, before = self._active
                    if (window := x.window()) != before:
                        self._active = visit + ((window and window.id) != (before and before.id)), window
                        self._wake_bus.ring()
                    if not x.has_news():
                        self._wake_x.wait(x.fileno(), _CHECK_S)
        finally:
            self._active = self._active[0] + 1, None

    def _watch_bus(self) -> None:
        try:
            with closing(Bus()) as bus:
                bus.listen(EVENTS)
                self._follow(bus, FocusTracker(bus))
        finally:
            self._doubt()

    def _follow(self, bus: Bus, tracker: FocusTracker) -> None:
        due = caret_due = 0.0
        seen = None
        while not self._closed.is_set():
            news = tracker.hear(bus.events()) or seen != self._active
            now = time.monotonic()
            if not (news or tracker.searching or now >= due):
                self._wake_bus.wait(bus.fileno(), due - now)
                continue
            visit, window = seen = self._active
            due = now + (_SETTLE_S if news else _CHECK_S)
            with_caret = news or now >= caret_due
            if with_caret:
                caret_due = due if news else now + _CARET_CHECK_S
            if window is None:
                continue
            try:
                self._read(tracker, visit, window, with_caret)
            except NoAnswerError:
                self._doubt()
            self._closed.wait(_SHORTEST_PAUSE_S)  # a storm of events must not take the whole core

    def _read(self, tracker: FocusTracker, visit: int, window: Window, with_caret: bool) -> None:
        asked = time.monotonic()
        before = self._reading if self._reading.visit == visit else _Reading()
        focused = tracker.focused(window)
        if focused is None:
            # Keep the identity, since the focus has not been seen anywhere else.
            self._reading = _Reading(visit, before.path)
            return
        reading = _Reading(visit, focused.node.path, focused.field, before.caret, asked)
        if focused.field is not FieldKind.PLAIN:
            self._reading = reading  # publish now: finding the caret takes several more calls
        if with_caret or before.caret is None or before.path != reading.path:
            reading = reading._replace(caret=tracker.caret(window))
        self._reading = reading

    def _doubt(self) -> None:
        """Marks the field as unknown, except that a password field stays one."""
        field = FieldKind.PASSWORD if self._reading.field is FieldKind.PASSWORD else FieldKind.UNKNOWN
        self._reading = self._reading._replace(field=field, caret=None)
