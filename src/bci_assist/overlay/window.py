"""Defines the overlay's window."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBackingStore, QExposeEvent, QGuiApplication, QPainter, QRegion, QWindow

from bci_assist.overlay.close_ups import CloseUpPainter
from bci_assist.overlay.painting import ScenePainter, changed_keys
from bci_assist.values.geometry import Display
from bci_assist.values.scene import Scene


class OverlayWindow(QWindow):
    """A click-through window above all others, which is masked to the shape of what it shows."""

    def __init__(self, display: Display) -> None:
        super().__init__()
        self.setTitle("bci-assist overlay")
        self.setFlags(
            Qt.WindowType.Tool
            | Qt.WindowType.FramelessWindowHint
            | Qt.WindowType.NoDropShadowWindowHint
            | Qt.WindowType.WindowStaysOnTopHint
            | Qt.WindowType.X11BypassWindowManagerHint
            | Qt.WindowType.WindowTransparentForInput
            | Qt.WindowType.WindowDoesNotAcceptFocus
        )
        self._store = QBackingStore(self)
        self._scene = Scene()
        self._stale = QRegion()
        self._views = CloseUpPainter()
        self.use_display(display)
        self.create()
        if QGuiApplication.platformName() == "windows":
            from bci_assist.overlay.platforms.win32 import adapt

            adapt(self, self._place)

    def use_display(self, display: Display) -> None:
        self._display = display
        self.setGeometry(self._place())
        self._store.resize(self.size())
        self._lay_out()

    def show_scene(self, scene: Scene) -> None:
        before, self._scene = self._scene, scene
        if (changed := changed_keys(before, scene)) is not None:
            self._painter.scene = scene
            self._stale = self._stale.united(changed)
        else:
            self._lay_out()

    def draw(self, clock: float) -> bool:
        """Draws the frame that will be seen at `clock`, and says whether anything of it can be seen."""
        if self._shape.isEmpty():
            # To Qt an empty mask means no mask, which would black out the whole screen.
            self.hide()
            return False
        if not self.isVisible():
            self.setVisible(True)
        self._stale = self._stale.united(self._views.refresh(self._scene, self._painter.flickering, clock))
        region = self._local(self._stale.united(self._painter.flickering))
        if region.isEmpty() or not self.isExposed():
            return False
        self._present(region, clock)
        self._stale = QRegion()
        return True

    def exposeEvent(self, _: QExposeEvent) -> None:
        self._stale = self._painter.shape

    def _present(self, region: QRegion, clock: float) -> None:
        self._store.beginPaint(region)
        with QPainter(self._store.paintDevice()) as painter:
            painter.translate(-self._display.desktop.x, -self._display.desktop.y)
            self._paint(painter, clock)
        self._store.endPaint()
        self._store.flush(region)

    def _paint(self, painter: QPainter, clock: float) -> None:
        if not self._stale.isEmpty():
            painter.setClipRegion(self._stale)
            self._painter.paint_steady(painter, self._stale)
            painter.setClipping(False)
        self._painter.paint_flicker(painter, clock)

    def _place(self) -> QRect:
        return QRect(*self._display.desktop)

    def _lay_out(self) -> None:
        self._painter = ScenePainter(self._scene, self._display, self._views)
        self._stale, self._shape = self._painter.shape, self._local(self._painter.shape)
        if not self._shape.isEmpty() and self._shape != self.mask():
            self.setMask(self._shape)

    def _local(self, region: QRegion) -> QRegion:
        desktop = self._display.desktop
        return region.intersected(QRect(*desktop)).translated(-desktop.x, -desktop.y)
