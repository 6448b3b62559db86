"""What the overlay's window needs on Windows, beyond Qt's flags."""

from collections.abc import Callable

from PySide6.QtCore import QRect, QTimer
from PySide6.QtGui import QWindow

from bci_assist.winapi.windows import make_overlay

_CHECK_MS = 250


def adapt(window: QWindow, place: Callable[[], QRect]) -> None:
    """Windows resizes a window that spans monitors whenever it gives it another's scale, so it is put back."""

    def put_back() -> None:
        if window.geometry() != place():
            window.setGeometry(place())

    make_overlay(window.winId())
    timer = QTimer(window, interval=_CHECK_MS)
    timer.timeout.connect(put_back)
    timer.start()
