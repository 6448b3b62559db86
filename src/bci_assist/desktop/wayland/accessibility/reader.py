"""Reads the focus and the controls on Wayland, where X knows only its own windows and not what covers them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bci_assist.desktop.atspi.snapshot.builder import AtspiSnapshotBuilder
from bci_assist.desktop.wayland.accessibility.focus import WaylandFocusMonitor
from bci_assist.desktop.x11.accessibility.focus import X11FocusMonitor
from bci_assist.desktop.x11.accessibility.windows import WindowStack, WindowTracker
from bci_assist.values.desktop import FieldKind, Focus, UiSnapshot, Window
from bci_assist.values.geometry import Point

# Native windows cannot be listed or raised, but the desktop's own switcher reaches them all.
_SWITCHES = {-1: ("The window before", ("alt",)), -2: ("Another window", ("alt", "shift"))}


class _FrontWindowTracker(WindowTracker):
    """Keeps only the active X window and those above it, since any other may lie under a native window."""

    def __init__(self, on_change: Callable[[bool], None]) -> None:
        super().__init__()
        self._on_change = on_change

    def _read(self) -> WindowStack:
        stack = super()._read()
        depth = next((index + 1 for index, layer in enumerate(stack.layers) if layer.active), 0)
        self._on_change(depth > 0)
        front = {layer.id for layer in stack.layers[:depth]}
        windows = [window if window.id in front else replace(window, rect=None) for window in stack.windows]
        switches = [Window(number, "", title, None) for number, (title, _) in _SWITCHES.items()]
        return WindowStack(stack.screen, stack.layers[:depth], (*switches, *windows))


class WaylandAccessibilityReader:
    """Combines what AT-SPI reports of native windows with what XWayland reports of its own."""

    def __init__(self, press: Callable[[str, Sequence[str]], None]) -> None:
        self._press = press
        self._in_x11 = False
        self.native, self._x11 = WaylandFocusMonitor(), X11FocusMonitor()
        self._builder = AtspiSnapshotBuilder(
            lambda: _FrontWindowTracker(lambda active: setattr(self, "_in_x11", active))
        )

    def focus(self) -> Focus:
        native, x11 = self.native.focus(), self._x11.focus()
        if not self._in_x11:
            return native
        # Each sees what the other misses: X sees a keyboard grab, and AT-SPI sees the desktop's own prompts.
        fields = {native.field, x11.field}
        if len(fields) == 1:
            return x11
        return replace(x11, field=FieldKind.PASSWORD if FieldKind.PASSWORD in fields else FieldKind.UNKNOWN)

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        return self._builder.ui_snapshot(pointer)

    def activate(self, window_id: int) -> None:
        if window_id in _SWITCHES:
            self._press("tab", _SWITCHES[window_id][1])
        else:
            self._builder.activate(window_id)

    def close(self) -> None:
        for part in (self.native, self._x11, self._builder):
            part.close()
