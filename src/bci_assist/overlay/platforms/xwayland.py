"""Adapts the overlay's window to Wayland, where it runs through XWayland."""

from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QRegion, QSurfaceFormat
from Xlib import X, Xatom, display

from bci_assist.overlay.painting import ScenePainter
from bci_assist.overlay.window import OverlayWindow
from bci_assist.values.clock import now
from bci_assist.values.geometry import Display, Rect

_FIXED_RELEASE = 12400000
_EVERY_MS = 4  # XWayland decides when a frame goes out, so there must be a change between any two
_AFTER_A_FRAME_S, _STILL_S = 0.2, 1.0
_MOVE_DUMMY_EVERY = 8


class ClickThrough:
    """Keeps the overlay click-through on GNOME with an XWayland before 24.

    There, each new frame makes the whole window take the pointer, unless one of its regions has changed since the last
    frame.
    """

    def __init__(self, x: Any, window: int) -> None:
        self._x, self._window = x, x.create_resource_object("window", window)
        self._opaque_region = x.get_atom("_NET_WM_OPAQUE_REGION")
        self._turns, self._until = count(), 0.0
        self._timer = QTimer(interval=_EVERY_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._renew)
        # The compositor looks again at what is under the pointer when any window moves. This one is off the screen.
        self._dummy_window = x.screen().root.create_window(-50, -50, 1, 1, 0, X.CopyFromParent, override_redirect=True)
        self._dummy_window.change_attributes(background_pixel=0)
        self._dummy_window.map()

    @classmethod
    def where_needed(cls, window: int) -> "ClickThrough | None":
        x = display.Display()
        if x.display.info.release_number < _FIXED_RELEASE and x.intern_atom("_MUTTER_HINTS", only_if_exists=True):
            return cls(x, window)
        x.close()
        return None

    def _renew(self) -> None:
        turn = next(self._turns)
        beyond_the_window = [20000 + turn % 1000, 20000, 1, 1]
        self._window.change_property(self._opaque_region, Xatom.CARDINAL, 32, beyond_the_window)
        if not turn % _MOVE_DUMMY_EVERY:
            self._dummy_window.configure(x=-50 - turn // _MOVE_DUMMY_EVERY % 40)
        self._x.flush()
        if now() > self._until:
            self._timer.stop()

    @property
    def needs_a_frame(self) -> bool:
        """Whether to draw again. A frame that went out without a change is corrected only by another."""
        return now() > self._until + _STILL_S

    def before_a_frame(self) -> None:
        self._until = now() + _AFTER_A_FRAME_S
        self._renew()
        if not self._timer.isActive():
            self._timer.start()


class XWaylandWindow(OverlayWindow):
    """An overlay that is transparent where it shows nothing, since not every compositor honours X's shapes."""

    def __init__(self, display: Display) -> None:
        self._shown = QRegion()
        self._click_through: ClickThrough | None = None
        super().__init__(display)
        self._click_through = ClickThrough.where_needed(self.winId())

    def use_display(self, display: Display) -> None:
        with_alpha = QSurfaceFormat()
        with_alpha.setAlphaBufferSize(8)
        self.setFormat(with_alpha)
        self._desktop = display
        super().use_display(display)

    def draw(self, clock: float) -> bool:
        if any(target.checkered for target in self._scene.targets):
            self._stale = self._stale.united(self._painter.flickering)  # Qt clears the steady squares too
        if self._click_through and self._click_through.needs_a_frame:
            self._stale = self._stale.united(QRect(self.x(), self.y(), 1, 1))
        return super().draw(clock)

    def _present(self, region: QRegion, clock: float) -> None:
        if self._click_through:
            self._click_through.before_a_frame()
        super()._present(region, clock)

    def _lay_out(self) -> None:
        self._painter = ScenePainter(self._scene, self._desktop, self._views)
        # GNOME takes a window of just the screen's size for a full-screen one, and hides its top bar.
        shape, whole = self._painter.shape, QRect(*self._desktop.desktop).adjusted(0, 0, 0, 1)
        # A notice gets no more window than it needs: whatever the compositor does, a carer can reach the dialog.
        place = whole if self._scene.targets or shape.isEmpty() else shape.boundingRect().intersected(whole)
        self._display = replace(self._desktop, desktop=Rect(place.x(), place.y(), place.width(), place.height()))
        if place != self.geometry():
            self.setGeometry(place)
            self._store.resize(self.size())
            self._shown = QRegion(place)
        self._stale, self._shape = shape.united(self._shown).united(self._stale), self._local(shape)
        self._shown = shape

    def exposeEvent(self, _: object) -> None:
        self._stale = QRegion(self._place())
