"""Converts between scenes, which are in physical pixels, and Qt on macOS, which always counts in points."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication, QRegion, QTransform

from bci_assist.values.geometry import Rect


def counts_in_points() -> bool:
    return QGuiApplication.platformName() == "cocoa" or pixels_to_a_point() > 1


def pixels_to_a_point() -> int:
    """Returns the densest monitor's factor. Used for all, as in `desktop/macos`, it keeps the monitors adjoining."""
    return max((round(screen.devicePixelRatio()) for screen in QGuiApplication.screens()), default=1) or 1


def in_pixels(area: QRect, factor: int) -> Rect:
    return Rect(area.x() * factor, area.y() * factor, area.width() * factor, area.height() * factor)


def points_over(area: QRect, factor: int) -> QRect:
    """Returns the rectangle of every point that these pixels touch."""
    left, top = area.left() // factor, area.top() // factor
    return QRect(left, top, area.right() // factor - left + 1, area.bottom() // factor - top + 1)


def region_over(region: QRegion, factor: int) -> QRegion:
    if factor == 1:
        return region
    cover = QRegion()
    for area in region:  # type: ignore[attr-defined]
        cover = cover.united(points_over(area, factor))
    return cover


def whole_points(region: QRegion, factor: int) -> QRegion:
    """Grows a region of pixels to the edges of the points that it touches."""
    return QTransform.fromScale(factor, factor).map(region_over(region, factor))
