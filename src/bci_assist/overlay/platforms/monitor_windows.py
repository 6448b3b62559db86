"""Gives the overlay a window for each monitor, since macOS shows a window on only one."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QRegion

from bci_assist.overlay.platforms.scaling import pixels_to_a_point, points_over, region_over, whole_points
from bci_assist.overlay.window import OverlayWindow
from bci_assist.stimuli.appearance import PANEL
from bci_assist.values.geometry import Display, Rect
from bci_assist.values.scene import Scene


class MonitorWindow(OverlayWindow):
    """Paints on a canvas of its own and copies whole points from it, since macOS clears what is repainted."""

    def __init__(self, display: Display, monitor: Rect) -> None:
        self._monitor, self._factor = monitor, pixels_to_a_point()
        self._canvas = QImage(monitor.width, monitor.height, QImage.Format.Format_RGB32)
        self._on_cocoa = QGuiApplication.platformName() == "cocoa"
        super().__init__(display)

    def use_display(self, display: Display) -> None:
        self.setGeometry(self._place())
        self.create()  # on macOS, Qt has no backing store for a window that does not exist yet
        super().use_display(display)

    def create(self) -> None:
        if not self._on_cocoa:
            return super().create()
        from bci_assist.overlay.platforms import cocoa

        cocoa.prepare(self)
        super().create()
        cocoa.float_everywhere(self)

    def raise_(self) -> None:
        if not self._on_cocoa:
            return super().raise_()
        from bci_assist.overlay.platforms import cocoa

        cocoa.bring_to_front(self)  # Qt's own way would take the keyboard focus

    def _place(self) -> QRect:
        return points_over(QRect(*self._monitor), self._factor)

    def _local(self, region: QRegion) -> QRegion:
        return region_over(self._on_canvas(region), self._factor)

    def _on_canvas(self, region: QRegion) -> QRegion:
        return region.intersected(QRect(*self._monitor)).translated(-self._monitor.x, -self._monitor.y)

    def _lay_out(self) -> None:
        super()._lay_out()
        # Where a part ends inside a point, the rest of that point shows too.
        with QPainter(self._canvas) as painter:
            painter.setClipRegion(whole_points(self._on_canvas(self._painter.shape), self._factor))
            painter.fillRect(self._canvas.rect(), QColor(*PANEL))

    def _present(self, region: QRegion, clock: float) -> None:
        with QPainter(self._canvas) as painter:
            painter.translate(-self._monitor.x, -self._monitor.y)
            self._paint(painter, clock)
        self._store.beginPaint(region)
        with QPainter(self._store.paintDevice()) as painter:
            painter.setClipRegion(region)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.devicePixelRatio() < self._factor)
            painter.scale(1 / self._factor, 1 / self._factor)
            painter.drawImage(0, 0, self._canvas)
        self._store.endPaint()
        self._store.flush(region)


class MonitorWindows:
    """Offers the interface of one `OverlayWindow` over the windows of all monitors."""

    def __init__(self, display: Display) -> None:
        self._windows: list[MonitorWindow] = []
        self._scene = Scene()
        self.use_display(display)

    def use_display(self, display: Display) -> None:
        for window in self._windows:
            window.destroy()
        self._windows = [MonitorWindow(display, monitor.rect) for monitor in display.all_monitors]
        self.show_scene(self._scene)

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        for window in self._windows:
            window.show_scene(scene)

    def draw(self, clock: float) -> bool:
        drawn = [window.draw(clock) for window in self._windows]
        return any(drawn)

    def winId(self) -> int:
        return self._windows[0].winId()

    def isVisible(self) -> bool:
        return any(window.isVisible() for window in self._windows)

    def raise_(self) -> None:
        for window in self._windows:
            if window.isVisible():
                window.raise_()
