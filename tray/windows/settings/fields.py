"""Boxes to type in, which hand over what they hold only when the typing is finished."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

# Another window or a menu interrupts the typing, and does not end it.
_INTERRUPTIONS = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class Line(QLineEdit):
    def __init__(self, finish: Callable[[], None], give_up: Callable[[], None]) -> None:
        super().__init__()
        self._finish, self._give_up = finish, give_up
        self.returnPressed.connect(finish)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _INTERRUPTIONS:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._give_up()
        else:
            super().keyPressEvent(event)


class Lines(QPlainTextEdit):
    def __init__(self, finish: Callable[[], None], give_up: Callable[[], None]) -> None:
        super().__init__()
        self._finish, self._give_up = finish, give_up
        self.setTabChangesFocus(True)
        self.setFixedHeight(110)

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self.setPlainText(text)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _INTERRUPTIONS:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._give_up()
        else:
            super().keyPressEvent(event)
