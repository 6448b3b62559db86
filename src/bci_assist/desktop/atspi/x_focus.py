"""Asks the X server which window has the keyboard focus. Applications can be silent or wrong about that."""

from contextlib import suppress
from typing import Any, NamedTuple

from Xlib import X, display, error

from bci_assist.values.geometry import Rect


class Window(NamedTuple):
    id: int
    process_id: int  # 0 if it does not say
    rect: Rect
    grabbed: bool  # a menu, a password prompt or a screen lock has taken the keyboard from it


class XFocus:
    """An X connection that follows the focused window, for one thread."""

    def __init__(self) -> None:
        self._x = display.Display()
        self._x.set_error_handler(lambda *_: None)  # windows vanish at any time
        self._root = self._x.screen().root
        self._root.change_attributes(event_mask=X.FocusChangeMask | X.PropertyChangeMask)
        self._focused: Any = None
        self._top: Any = None
        self._process_id = 0
        self._unmapped = self._root.create_window(0, 0, 1, 1, 0, 0, X.InputOnly)

    def close(self) -> None:
        with suppress(error.ConnectionClosedError, OSError):
            self._x.close()

    def fileno(self) -> int:
        return int(self._x.fileno())

    def has_news(self) -> bool:
        return bool(self._x.pending_events())

    def window(self) -> Window | None:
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
        return Window(self._top.id, self._process_id, rect, self._is_grabbed())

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
