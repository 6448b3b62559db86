"""The overlay on Wayland: see-through where it shows nothing, since not every compositor honours X's shapes."""

from dataclasses import replace

from PySide6.QtCore import QRect
from PySide6.QtGui import QRegion, QSurfaceFormat

from bci_assist.overlay.painting import ScenePainter
from bci_assist.overlay.platforms.click_through import ClickThrough
from bci_assist.overlay.window import OverlayWindow
from bci_assist.values.geometry import Display, Rect


class XWaylandWindow(OverlayWindow):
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
