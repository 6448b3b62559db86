"""Makes the dialogs that several windows use: message boxes, a window round a panel, and a full-screen one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QVBoxLayout, QWidget

from .building import pack
from .controls import enlarge, heading, label

WINDOW_SIZE = (1000, 640)  # with its title bar and a panel, it fits 1280 x 720
_FULL_SCREEN_STYLE = """
* { font-size: 12pt }
QDialog { background: #3a414b }
QLabel { color: white }
QPushButton { background: #e8eaed; color: black; border: 3px solid #e8eaed; border-radius: 6px; padding: 2px 18px }
QPushButton:focus { border-color: #ffc233 }
"""


def show_message(parent: QWidget | None, text: str) -> None:
    _box(parent, text, QMessageBox.Icon.Information).exec()


def confirm(parent: QWidget | None, text: str, yes: str, no: str = "Cancel") -> bool:
    """Asks a question, with `no` as the default button, and returns whether the answer was `yes`."""
    box = _box(parent, text, QMessageBox.Icon.Question)
    agreeing = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(no, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    return box.clickedButton() is agreeing


def _box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Eye control", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def panel_window(title: str, explanation: str, panel: QWidget) -> QDialog:
    window = QDialog()
    window.setWindowTitle(title.replace("[*]", "[*][*]"))  # Qt's mark for unsaved changes
    window.setAccessibleDescription(explanation)
    enlarge(window)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(window.reject)
    pack(QVBoxLayout(window), heading(title), label(explanation), (panel, 1), buttons)
    window.resize(*WINDOW_SIZE)
    return window


class FullScreenDialog(QDialog):
    """A plain window to cover the whole screen, so that nothing else draws the eyes or takes a click."""

    def __init__(self, parent: QWidget, title: str) -> None:
        # Some window managers keep a dialog from filling the screen.
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(title)
        self.setModal(True)
        self.setStyleSheet(_FULL_SCREEN_STYLE)
