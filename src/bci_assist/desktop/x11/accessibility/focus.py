"""Tracks the keyboard focus on X11 in the background. In any doubt, the field is not reported as plain."""

import threading
import time
from contextlib import closing
from typing import Any, NamedTuple

from Xlib import X, error

from bci_assist.desktop.atspi.bus import Bus, NoAnswerError
from bci_assist.desktop.atspi.focus import EVENTS, FocusedWindow, FocusTracker
from bci_assist.desktop.common.threads import Waker, start_polling
from bci_assist.desktop.x11.accessibility.windows import RootListener
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.geometry import Rect

_CHECK_S = 0.5  # applications do not announce everything
_CARET_CHECK_S = 2.0
_SETTLE_S = 0.1  # a toolkit may announce a change before it has laid it out
_SHORTEST_PAUSE_S = 0.01
_TRUSTED_S = 1.5
_RECONNECT_S = 1.0


class _InputFocus(RootListener):
    """Asks the X server which window has the focus, since applications can be silent or wrong. For one thread."""

    def __init__(self) -> None:
        super().__init__(X.FocusChangeMask | X.PropertyChangeMask)
        self._focused: Any = None
        self._top: Any = None
        self._process_id = 0
        self._unmapped = self._root.create_window(0, 0, 1, 1, 0, 0, X.InputOnly)

    def has_events(self) -> bool:
        return bool(self._x.pending_events())

    def window(self) -> FocusedWindow | None:
        while self._x.pending_events():
            self._x.next_event()  # they only wake us
        try:
            focused = self._x.get_input_focus().focus
            if isinstance(focused, int) or focused == self._root:
                return None
            if self._focused is None or focused != self._focused:
                self._follow(focused)
            size, corner = self._top.get_geometry(), self._root.translate_coords(self._top, 0, 0)
        except error.XError:
            self._focused = None
            return None
        rect = Rect(corner.x, corner.y, size.width, size.height)
        return FocusedWindow(self._top.id, self._process_id, rect, self._is_grabbed())

    def _is_grabbed(self) -> bool:
        """Whether another client has grabbed the keyboard. A grab for an unmapped window always fails, and says why."""
        reason = self._unmapped.grab_keyboard(False, X.GrabModeAsync, X.GrabModeAsync, X.CurrentTime)
        return bool(reason == X.AlreadyGrabbed)

    def _follow(self, focused: Any) -> None:
        """Watches the focused window and its top-level one, which has WM_STATE: toolkits focus a hidden child."""
        self._focused, self._top = focused, focused
        window = focused
        while window != self._root:
            if window.get_full_property(self._x.get_atom("WM_STATE"), X.AnyPropertyType):
                self._top = window
                break
            window = window.query_tree().parent
        for window in (focused, self._top):
            window.change_attributes(event_mask=X.FocusChangeMask | X.StructureNotifyMask)
        process = self._top.get_full_property(self._x.get_atom("_NET_WM_PID"), X.AnyPropertyType)
        self._process_id = int(process.value[0]) if process and len(process.value) else 0
        if self._x.get_input_focus().focus != focused:  # it left before we listened for that
            self._focused = None


class _X11Reading(NamedTuple):
    visit: int = -1
    path: str = ""
    field: FieldKind = FieldKind.UNKNOWN
    caret: Rect | None = None
    at: float = 0.0


class X11FocusMonitor:
    """Watches X and AT-SPI on separate threads, so that a hung application cannot hide that it lost the focus."""

    def __init__(self) -> None:
        # `visit` counts changes of window; a reading from an earlier one is stale. Values are replaced atomically.
        self._active: tuple[int, FocusedWindow | None] = (0, None)
        self._reading = _X11Reading()
        self._closed = threading.Event()
        self._x_waker, self._bus_waker = Waker(), Waker()
        watches = self._watch_x, self._watch_bus
        self._threads = [start_polling("focus", watch, self._closed, _RECONNECT_S) for watch in watches]

    def focus(self) -> Focus:
        """Returns the last known focus, or only its window if the application reports nothing."""
        reading, (visit, window) = self._reading, self._active
        if window is None or self._closed.is_set():
            return Focus()
        if reading.visit != visit:
            reading = _X11Reading()
        field = reading.field
        if field is FieldKind.PLAIN and (window.grabbed or time.monotonic() - reading.at > _TRUSTED_S):
            field = FieldKind.UNKNOWN
        return Focus(field, f"{window.id:x}{reading.path}", reading.caret or window.rect)

    def close(self) -> None:
        self._closed.set()
        for thread, waker in zip(self._threads, (self._x_waker, self._bus_waker), strict=True):
            waker.wake()
            thread.join(1.0)
        self._x_waker.close()
        self._bus_waker.close()

    def _watch_x(self) -> None:
        try:
            with closing(_InputFocus()) as x:
                while not self._closed.is_set():
                    visit, before = self._active
                    if (window := x.window()) != before:
                        self._active = visit + ((window and window.id) != (before and before.id)), window
                        self._bus_waker.wake()
                    if not x.has_events():
                        self._x_waker.wait(x.fileno(), _CHECK_S)
        finally:
            self._active = self._active[0] + 1, None

    def _watch_bus(self) -> None:
        try:
            with closing(Bus()) as bus:
                bus.listen(EVENTS)
                self._follow(bus, FocusTracker(bus))
        finally:
            self._mark_unknown()

    def _follow(self, bus: Bus, tracker: FocusTracker) -> None:
        due = caret_due = 0.0
        seen = None
        while not self._closed.is_set():
            changed = tracker.note_events(bus.events()) or seen != self._active
            now = time.monotonic()
            if not (changed or tracker.searching or now >= due):
                self._bus_waker.wait(bus.fileno(), due - now)
                continue
            visit, window = seen = self._active
            due = now + (_SETTLE_S if changed else _CHECK_S)
            with_caret = changed or now >= caret_due
            if with_caret:
                caret_due = due if changed else now + _CARET_CHECK_S
            if window is None:
                continue
            try:
                self._read(tracker, visit, window, with_caret)
            except NoAnswerError:
                self._mark_unknown()
            self._closed.wait(_SHORTEST_PAUSE_S)  # a storm of events must not take the whole core

    def _read(self, tracker: FocusTracker, visit: int, window: FocusedWindow, with_caret: bool) -> None:
        asked = time.monotonic()
        before = self._reading if self._reading.visit == visit else _X11Reading()
        focused = tracker.focused(window)
        if focused is None:
            # Keep the identity, since the focus has not been seen anywhere else.
            self._reading = _X11Reading(visit, before.path)
            return
        reading = _X11Reading(visit, focused.node.path, focused.field, before.caret, asked)
        if focused.field is not FieldKind.PLAIN:
            self._reading = reading  # publish now: finding the caret takes several more calls
        if with_caret or before.caret is None or before.path != reading.path:
            reading = reading._replace(caret=tracker.caret(window))
        self._reading = reading

    def _mark_unknown(self) -> None:
        """Marks the field as unknown, except that a password field stays one."""
        field = FieldKind.PASSWORD if self._reading.field is FieldKind.PASSWORD else FieldKind.UNKNOWN
        self._reading = self._reading._replace(field=field, caret=None)
