"""Makes controls that are large enough to hit by eye, and that a screen reader can name."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLabel, QListWidget, QPushButton, QStyledItemDelegate, QWidget

Control = TypeVar("Control", bound=QWidget)

_STYLE = """
* { font-size: 12pt; }
QPushButton { min-height: 40px; min-width: 40px; padding: 2px 12px; }
QLineEdit, QComboBox, QCheckBox { min-height: 44px; }
QCheckBox::indicator { width: 28px; height: 28px; }
QAbstractItemView::item { min-height: 44px; }
QMenu::item { padding: 10px 28px 10px 16px; }
QMenu::item:selected { background: palette(highlight); color: palette(highlighted-text); }
QScrollBar:vertical { width: 28px; }
QLabel[heading="true"] { font-size: 15pt; font-weight: bold; }
QLabel[strong="true"] { font-weight: bold; }
QLabel[problem="true"] { background: #fff1c2; color: #4a2b00; border: 2px solid #b36b00; }
"""


def label(text: str = "") -> QLabel:
    """Returns a label of plain text. By default Qt would take a name such as `<b>` for markup."""
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)


def without_shortcut(text: str) -> str:
    """Escapes &, which marks a shortcut key in a button or a menu."""
    return text.replace("&", "&&")


def enlarge(window: QWidget) -> None:
    window.setStyleSheet(_STYLE)


def accessible(control: Control, name: str, description: str) -> Control:
    """Gives a control its name and description for screen readers, and returns it."""
    control.setAccessibleName(name)
    control.setAccessibleDescription(description)
    return control


def button(text: str, description: str, action: Callable[[], object], name: str = "") -> QPushButton:
    made = accessible(QPushButton(without_shortcut(text), autoDefault=True), name or text, description)
    made.clicked.connect(lambda: action())
    return made


def heading(text: str) -> QLabel:
    made = label(text)
    made.setProperty("heading", True)
    return made


def caption(text: str, control: QWidget) -> QLabel:
    made = label(text)
    made.setProperty("strong", True)
    made.setBuddy(control)
    return made


class MessageLabel(QLabel):
    """A line for notices and problems. A screen reader speaks it when it changes, and it is hidden while empty."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.hide()

    def say(self, text: str, problem: bool = False) -> None:
        if (text, problem) == (self.text(), self.property("problem")):
            return
        self.setText(text)
        self.setProperty("problem", problem)
        self.setMargin(8 if problem else 0)
        self.style().unpolish(self)
        self.style().polish(self)
        self.setVisible(bool(text))
        if text:
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))


class DropDown(QComboBox):
    """A combo box that ignores the mouse wheel, so that scrolling the page changes no setting."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setItemDelegate(QStyledItemDelegate(self))  # the usual one ignores the height of rows
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(16)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def set_choices(self, titles: dict[str, str], chosen: str) -> None:
        if list(titles) != [self.itemData(index) for index in range(self.count())]:
            self.clear()
            for value, title in titles.items():
                self.addItem(title, value)
        self.setCurrentIndex(self.findData(chosen))


def announce(widget: QWidget, text: str) -> None:
    if text and widget.isVisible():
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, text))


def wrapping_list() -> QListWidget:
    """Returns a list whose rows wrap, and never scroll sideways."""
    rows = QListWidget()
    rows.setWordWrap(True)
    rows.setSpacing(3)
    rows.setTextElideMode(Qt.TextElideMode.ElideNone)
    rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return rows


def shortcut_caption(text: str, field: QWidget) -> QLabel:
    """Returns the label for a field, and names the field. & in the text marks the key that goes to the field."""
    name = label(text)
    name.setBuddy(field)
    field.setAccessibleName(text.replace("&", "").rstrip(":"))
    return name


def shortcut_button(text: str, action: Callable[[], object]) -> QPushButton:
    """Returns a button in whose text & marks a shortcut key. Enter presses it while it has the focus."""
    made = QPushButton(text, autoDefault=True)
    made.clicked.connect(lambda: action())
    return made


class StatusLabel(QLabel):
    """A bold line of status, which keeps its place while empty. A screen reader speaks it when it changes."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setStyleSheet("font-weight: bold")

    def say(self, text: str, again: bool = False) -> None:
        if again or text != self.text():
            self.setText(text)
            announce(self, text)
