"""Reads the screen cast that the daemon shares on Wayland, where a capture through XWayland is black."""

import os
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QImage, QPainter

from bci_assist.values import screen_buffer
from bci_assist.values.clock import now
from bci_assist.values.geometry import Rect

# These greys are too alike to count as flashing as they slide by.
_GREYS = QColor(120, 120, 120), QColor(134, 134, 134)
_SQUARES_ACROSS = 8


def has_screen_cast() -> bool:
    return screen_buffer.PATH_VARIABLE in os.environ


def paint_screen_cast(painter: QPainter, source: Rect) -> None:
    """Paints an area of the screen. With no picture, a pattern fixed to the screen still shows the movement."""
    side = max(1, source.width // _SQUARES_ACROSS)
    for row in range(source.y // side, source.bottom // side + 1):
        for column in range(source.x // side, source.right // side + 1):
            painter.fillRect(column * side, row * side, side, side, _GREYS[(row + column) % 2])
    with suppress(OSError), Path(os.environ[screen_buffer.PATH_VARIABLE]).open("r+b", buffering=0) as memory:
        memory.write(screen_buffer.LAST_READ.pack(now()))
        entries = memory.read(screen_buffer.MAX_MONITORS * screen_buffer.ENTRY.size)
        whole = len(entries) - len(entries) % screen_buffer.ENTRY.size
        for *sides, start in screen_buffer.ENTRY.iter_unpack(entries[:whole]):
            if not (part := QRect(*sides).intersected(QRect(*source))).isEmpty():
                _paint_part(painter, memory, Rect(*sides), start, part)


def _paint_part(painter: QPainter, memory: BinaryIO, monitor: Rect, start: int, part: QRect) -> None:
    stride = monitor.width * screen_buffer.PIXEL_BYTES
    memory.seek(start + (part.y() - monitor.y) * stride)
    if len(rows := memory.read(part.height() * stride)) == part.height() * stride:
        band = QImage(rows, monitor.width, part.height(), stride, QImage.Format.Format_RGB32)
        painter.drawImage(part, band, QRect(part.x() - monitor.x, 0, part.width(), part.height()))
