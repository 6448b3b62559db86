"""Draws close-ups, which are live pictures of other parts of the screen."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPen, QRegion

from bci_assist.overlay.platforms.scaling import in_pixels, pixels_to_a_point, points_over, whole_points
from bci_assist.overlay.platforms.screen_cast import has_screen_cast, paint_screen_cast
from bci_assist.stimuli.appearance import MARKER, PANEL
from bci_assist.values.geometry import Rect
from bci_assist.values.scene import CloseUp, Scene

# Fewer than six changes a second cannot make more than three flashes, whatever the pointer passes over.
REFRESH_S = 0.2
_STEADY_GREY = QColor(128, 128, 128)


class CloseUpPainter:
    """Captures each close-up's source five times a second, and paints the latest picture."""

    def __init__(self) -> None:
        self._pictures: dict[Rect, tuple[CloseUp, QImage]] = {}
        self._taken_at = 0.0

    def refresh(self, scene: Scene, flickering: QRegion, clock: float) -> QRegion:
        """Takes new pictures when they are due, and returns the places that have changed."""
        changed = QRegion()
        if clock - self._taken_at < REFRESH_S:
            return changed
        self._taken_at, hidden = clock, flickering
        for view in scene.views:
            hidden = hidden.united(QRect(*view.rect))
        grabs = {source: _grab(source, hidden) for source in {view.source for view in scene.views}}
        before, self._pictures = self._pictures, {view.rect: (view, grabs[view.source]) for view in scene.views}
        for rect, picture in self._pictures.items():
            if before.get(rect) != picture:
                changed = changed.united(QRect(*rect))
        return changed

    def paint(self, painter: QPainter, place: Rect) -> None:
        painter.fillRect(QRect(*place), QColor(*PANEL))
        if place not in self._pictures:
            return
        view, image = self._pictures[place]
        painter.save()
        painter.setClipRect(QRect(*place), Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, place.width < view.source.width)
        painter.drawImage(QRect(*place), image)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        spot = Rect(*view.pointer, 1, 1).scaled(view.source, place)
        for colour, width in ((QColor("white"), 4), (QColor(*MARKER), 2)):
            painter.setPen(QPen(colour, width))
            painter.drawRect(QRect(*spot.grown(2 if spot.width > 4 else 5)))
        painter.setPen(QPen(QColor(*PANEL), 4))
        painter.drawRect(QRect(*place))
        painter.restore()


def _may_capture() -> bool:
    if QGuiApplication.platformName() != "cocoa":
        return True
    from bci_assist.overlay.platforms.cocoa import may_see_the_screen

    return may_see_the_screen()


def _grab(source: Rect, hidden: QRegion) -> QImage:
    """Captures an area with our own flicker and close-ups greyed out, or the picture would flicker too."""
    image = QImage(source.width, source.height, QImage.Format.Format_RGB32)
    image.fill(QColor(*PANEL))
    if not _may_capture():
        return image
    factor = pixels_to_a_point()
    wanted = points_over(QRect(*source), factor)
    with QPainter(image) as painter:
        painter.translate(-source.x, -source.y)
        if has_screen_cast():
            paint_screen_cast(painter, source)
        for screen in [] if has_screen_cast() else QGuiApplication.screens():
            if not (part := screen.geometry().intersected(wanted)).isEmpty():
                corner = part.topLeft() - screen.geometry().topLeft()
                picture = screen.grabWindow(0, corner.x(), corner.y(), part.width(), part.height())
                painter.drawPixmap(QRect(*in_pixels(part, factor)), picture)
        painter.setClipRegion(whole_points(hidden, factor))  # a coarser monitor blends a point's pixels
        painter.fillRect(QRect(*source), _STEADY_GREY)
    return image
