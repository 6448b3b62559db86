"""Draws the electrodes on a head seen from above. Each signal quality has its own words, shape and colour."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from .sites import SITES

_SPAN = 2.6  # head radii across the widget
_SPOT = 0.25


class QualityMark(NamedTuple):
    words: str
    colour: str
    stroke: tuple[tuple[float, float], ...]  # within a square from -1 to 1


_WAVE = ((-1, 0), (-0.75, -0.55), (-0.5, -0.7), (-0.25, -0.55), (0.25, 0.55), (0.5, 0.7), (0.75, 0.55), (1, 0))
_MARKS = {
    "waiting": QualityMark("Waiting", "#5f6875", ((-0.6, -0.8), (0.6, -0.8), (-0.6, 0.8), (0.6, 0.8), (-0.6, -0.8))),
    "good": QualityMark("Good", "#11823b", ((-0.8, 0.1), (-0.25, 0.65), (0.8, -0.6))),
    "flat": QualityMark("Flat", "#b3261e", ((-0.9, 0), (0.9, 0))),
    "railed": QualityMark("Railed", "#b3261e", ((-0.7, -0.7), (0.7, 0.7), (0, 0), (0.7, -0.7), (-0.7, 0.7))),
    "hum": QualityMark("Mains hum", "#9a5b00", _WAVE),
    "noisy": QualityMark(
        "Noisy", "#9a5b00", ((-1, 0.3), (-0.6, -0.8), (-0.3, 0.9), (0.1, -0.9), (0.5, 0.8), (1, -0.3))
    ),
}


def mark_of(quality: str) -> QualityMark:
    return _MARKS.get(quality) or _MARKS["noisy"]._replace(words=quality.capitalize())


def draw_mark(painter: QPainter, area: QRectF, quality: str) -> None:
    mark, reach = mark_of(quality), 0.3 * area.width()
    corner = area.width() / (2 if quality in ("good", "waiting") else 8)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(mark.colour))
    painter.drawRoundedRect(area, corner, corner)
    painter.setPen(QPen(QColor("white"), area.width() / 11, c=Qt.PenCapStyle.RoundCap))
    painter.drawPolyline([area.center() + QPointF(x, y) * reach for x, y in mark.stroke])


@cache
def icon_of(quality: str) -> QIcon:
    picture = QPixmap(64, 64)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_mark(painter, QRectF(4, 4, 56, 56), quality)
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # or Qt would tint it
    return icon


class HeadMap(QWidget):
    """A clickable map of the electrodes. A list beside it does the same for the keyboard and screen readers."""

    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(370, 370)
        self.setAccessibleName("Map of the head")
        self._numbers: Mapping[str, int] = {}
        self._qualities: Mapping[str, str] | None = None
        self._chosen = ""

    def show_channels(self, numbers: Mapping[str, int], chosen: str) -> None:
        self._numbers, self._chosen = numbers, chosen
        self.update()

    def show_qualities(self, qualities: Mapping[str, str], chosen: str) -> None:
        self._qualities, self._chosen = qualities, chosen
        self.update()

    def spot(self, position: str) -> QRectF:
        return self._square(*SITES[position], _SPOT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if position := next((name for name in SITES if self.spot(name).contains(event.position())), None):
            self.clicked.emit(position)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_head(painter)
            for position in SITES:
                self._draw_site(painter, position)

    def _square(self, x: float, y: float, side: float) -> QRectF:
        radius = min(self.width(), self.height()) / _SPAN
        square = QRectF(0, 0, side * radius, side * radius)
        square.moveCenter(QRectF(self.rect()).center() + QPointF(x, y) * radius)
        return square

    def _write(self, painter: QPainter, area: QRectF, text: str, size: float) -> None:
        font = painter.font()
        font.setPixelSize(max(1, round(self._square(0, 0, size).width())))
        painter.setFont(font)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _draw_head(self, painter: QPainter) -> None:
        painter.setPen(QPen(self.palette().text(), 1.5))
        painter.setBrush(self.palette().base())
        painter.drawPolygon([self._square(x, y, 0).center() for x, y in ((-0.14, -0.97), (0, -1.17), (0.14, -0.97))])
        for side in (-1, 1):
            painter.drawEllipse(self._square(side * 0.97, -0.02, 0.34))
        painter.drawEllipse(self._square(0, 0, 2.02))
        for x, y, text in ((0, -1.24, "Nose"), (-1.13, -0.32, "Left"), (1.14, -0.32, "Right")):
            self._write(painter, self._square(x, y, 0.1), text, 0.09)

    def _draw_site(self, painter: QPainter, position: str) -> None:
        palette, spot = self.palette(), self.spot(position)
        if self._qualities is not None:
            if position not in self._qualities:
                return
            inset = 0.18 * spot.width()
            draw_mark(painter, spot.adjusted(inset, 0, -inset, -2 * inset), self._qualities[position])
            painter.setPen(palette.text().color())
            self._write(painter, spot.adjusted(0, spot.height() * 0.6, 0, 0), position, 0.075)
        else:
            number = self._numbers.get(position)
            painter.setPen(QPen(palette.mid(), 1))
            painter.setBrush(palette.text() if number else palette.window())
            painter.drawEllipse(spot)
            painter.setPen((palette.base() if number else palette.text()).color())
            self._write(painter, spot, f"{position}\n{number}" if number else position, 0.075)
        if position == self._chosen:
            painter.setPen(QPen(palette.highlight(), 3))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(spot.adjusted(-2, -2, 2, 2), 6, 6)
