"""Paints keys and panels."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from bci_assist.stimuli.appearance import PANEL, cap_colour
from bci_assist.values.scene import Panel, Target

INK = QColor("#ffffff")
FAINT_INK = QColor("#ffd98a")
BANNER = QColor("#ffc233")
_SMALLEST_PX = 13
_ONE_LINE = Qt.TextFlag.TextSingleLine | Qt.AlignmentFlag.AlignVCenter


def paint_key(painter: QPainter, target: Target) -> None:
    assert target.cap
    painter.fillRect(QRect(*target.cap), QColor(*cap_colour(target)))
    if target.stimulus:
        painter.fillRect(QRect(*target.rect), QColor("black"))
    if not target.label:
        return
    room = QRect(*(target.badge if target.stimulus else target.cap)).adjusted(4, 0, -4, 0)
    font = _font(target.badge.height * (0.78 if len(target.label) == 1 else 0.62))
    if (width := QFontMetrics(font).horizontalAdvance(target.label)) > room.width():
        font = _font(font.pixelSize() * room.width() / width - 0.5)
    painter.setFont(font)
    painter.setPen(INK)
    label = QFontMetrics(font).elidedText(target.label, Qt.TextElideMode.ElideRight, room.width())
    painter.drawText(room, _ONE_LINE | Qt.AlignmentFlag.AlignHCenter, label)


def paint_panel(painter: QPainter, panel: Panel) -> None:
    if panel.prominent:
        painter.fillRect(QRect(*panel.rect), BANNER)
        painter.setFont(_font(min(0.6 * panel.rect.height, 1.5 * panel.rect.width / max(1, len(panel.text)))))
        painter.setPen(QColor("black"))
        painter.drawText(QRect(*panel.rect), Qt.AlignmentFlag.AlignCenter, panel.text)
        return
    painter.fillRect(QRect(*panel.rect), QColor(*PANEL))
    if not (panel.text or panel.side_text):
        return
    margin = panel.rect.height // 3
    room = QRect(*panel.rect).adjusted(margin, 0, -margin, 0)
    painter.setFont(_font(0.48 * panel.rect.height))
    painter.setPen(FAINT_INK)
    painter.drawText(room, _ONE_LINE | Qt.AlignmentFlag.AlignRight, panel.side_text)
    room.setWidth(room.width() - painter.fontMetrics().horizontalAdvance(panel.side_text) - 2 * margin)
    painter.setFont(_font(0.66 * panel.rect.height))
    painter.setPen(INK)
    text = painter.fontMetrics().elidedText(panel.text, Qt.TextElideMode.ElideLeft, room.width())
    painter.drawText(room, _ONE_LINE | Qt.AlignmentFlag.AlignLeft, text)


def _font(pixels: float) -> QFont:
    font = QFont()
    font.setPixelSize(max(_SMALLEST_PX, round(pixels)))
    return font
