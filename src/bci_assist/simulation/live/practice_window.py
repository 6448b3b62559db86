"""Shows the demo's window, in a process of its own like any application. It reports JSON lines on standard output."""

import json
import os
import signal
import sys
import threading

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QEnterEvent, QGuiApplication, QMouseEvent
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton, QWidget

from bci_assist.overlay.platforms.scaling import in_pixels, pixels_to_a_point

# Each button's centre, as a share of the window.
PLACES = ((0.8, 0.5), (0.8, 0.8), (0.25, 0.8))
GAZE_PLACES_PX = ((170, -130), (-170, 150), (170, 150))  # from the middle, so between the lights
BUTTON_SIZE = (130, 90)
_TASKS = {
    "pointer": "looks at the flickering edges to move the real pointer,<br>and holds a blink to click",
    "keyboard": "opens the keyboard from the menu, looks at a key,<br>and blinks when it turns blue",
    "desktop": "closes the eyes for the menu, uses the grid,<br>and then picks controls directly",
    "gaze": "gazes between four lights,<br>then steers",
}
_STYLE = """
QLineEdit { background: white; border: 2px solid #8795a7; font-size: 30px; }
QWidget { background: #f4f6f8; color: #20242b; font-size: 18px; }
QPushButton { background: #dde3ea; border: 2px solid #8795a7; border-radius: 10px; }
QPushButton[stage="next"] { background: #1d6fd1; color: white; border-color: #124a8f; }
QPushButton[stage="done"] { background: #11823b; color: white; border-color: #0b5a29; }
"""


def report(**facts: object) -> None:
    print(json.dumps(facts), flush=True)


class PracticeWindow(QWidget):
    def __init__(self, task: str) -> None:
        # Unmanaged, so that it stays exactly where the demo is allowed to click.
        flags = Qt.WindowType.FramelessWindowHint | Qt.WindowType.X11BypassWindowManagerHint
        super().__init__(None, flags | Qt.WindowType.WindowStaysOnTopHint)
        screen = QGuiApplication.primaryScreen().geometry()
        frame = QRect(0, 0, min(1000, screen.width() - 200), min(620, screen.height() - 200))
        frame.moveCenter(screen.center())
        self.setGeometry(frame)
        self.setStyleSheet(_STYLE)
        heading = f"<h2>bci-assist demo</h2>A <b>simulated</b> person {_TASKS[task]}. Ctrl+Alt+Space ends it."
        QLabel(heading, self).move(30, 20)
        between = [(0.5 + x / frame.width(), 0.5 + y / frame.height()) for x, y in GAZE_PLACES_PX]
        places = between if task == "gaze" else list(PLACES)
        self._buttons = [self._button(number, *place) for number, place in enumerate(places) if task != "keyboard"]
        if task != "keyboard":
            self._mark(0, "next")
        else:
            field = QLineEdit(self)
            field.setGeometry(30, 140, frame.width() - 60, 60)
            field.textChanged.connect(lambda text: report(text=text))
            field.setFocus()

    def changeEvent(self, _: QEvent) -> None:
        report(active=self.isActiveWindow())

    def announce(self) -> None:
        factor = pixels_to_a_point()
        buttons = [in_pixels(button.geometry().translated(self.pos()), factor) for button in self._buttons]
        report(window=in_pixels(self.geometry(), factor), buttons=buttons)

    def enterEvent(self, _: QEnterEvent) -> None:
        report(under_pointer=True)

    def leaveEvent(self, _: QEvent) -> None:
        report(under_pointer=False)

    def mousePressEvent(self, _: QMouseEvent) -> None:
        report(clicked=None)

    def _button(self, number: int, x: float, y: float) -> QPushButton:
        button = QPushButton(f"Target {number + 1}", self)
        button.resize(*BUTTON_SIZE)
        button.move(round(x * self.width() - button.width() / 2), round(y * self.height() - button.height() / 2))
        button.clicked.connect(lambda: self._on_click(number))
        return button

    def _on_click(self, number: int) -> None:
        self._buttons[number].setText("Clicked")
        self._mark(number, "done")
        if number + 1 < len(self._buttons):
            self._mark(number + 1, "next")
        report(clicked=number)

    def _mark(self, number: int, stage: str) -> None:
        self._buttons[number].setProperty("stage", stage)
        self._buttons[number].style().polish(self._buttons[number])


def _exit_with_parent() -> None:
    sys.stdin.read()
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    application = QApplication(["bci-assist demo"])
    window = PracticeWindow(sys.argv[1])
    window.show()
    if sys.argv[1] == "keyboard":
        window.activateWindow()
    application.processEvents()
    window.announce()
    application.exec()


if __name__ == "__main__":
    main()
