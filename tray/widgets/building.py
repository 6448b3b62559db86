"""Provides shorthand for the box layouts and the timers that every window builds."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QWidget

STRETCH = None
# A widget or a layout, alone or with its stretch factor; a gap in pixels; or STRETCH, which takes up the spare room.
LayoutPart = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None


def pack(layout: QBoxLayout, *parts: LayoutPart) -> QBoxLayout:
    """Adds the parts to a layout in order, and returns it."""
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        elif item is None:
            layout.addStretch()
        else:
            layout.addSpacing(item)
    return layout


def hbox(*parts: LayoutPart) -> QBoxLayout:
    return pack(QHBoxLayout(), *parts)


def every(seconds: float, callback: Callable[[], object], parent: QObject) -> QTimer:
    """Starts a timer that calls back at this interval for as long as `parent` lives."""
    timer = QTimer(parent, interval=round(seconds * 1000))
    timer.timeout.connect(callback)
    timer.start()
    return timer
