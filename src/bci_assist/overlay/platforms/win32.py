"""Adapts the overlay's window to Windows, beyond what Qt's flags do."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QTimer
from PySide6.QtGui import QWindow

from bci_assist.winapi.windows import make_overlay

_CHECK_MS = 250


def adapt(window: QWindow, place: Callable[[], QRect]) -> None:
    """Makes the window an overlay, and keeps it in place: Windows resizes one that spans monitors of two scales."""

    def put_back() -> None:
        if window.geometry() != place():
            window.setGeometry(place())

    make_overlay(window.winId())
    timer = QTimer(window, interval=_CHECK_MS)
    timer.timeout.connect(put_back)
    timer.start()
