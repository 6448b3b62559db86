"""The probe's process. It prints the input that it receives as JSON lines, and exits with its parent."""

import json
import os
import signal
import sys
import threading

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton, QVBoxLayout, QWidget

_BUTTONS = {Qt.MouseButton.LeftButton: "left", Qt.MouseButton.MiddleButton: "middle"}
_BUTTONS |= {Qt.MouseButton.RightButton: "right"}
_MOUSE_EVENTS = {
    QEvent.Type.MouseButtonPress: "press",
    QEvent.Type.MouseButtonRelease: "release",
    QEvent.Type.MouseButtonDblClick: "double",  # follows the second press
}
# Qt calls Command "Control" on macOS, so there `ctrl` stands for it.
_MODIFIERS = {Qt.KeyboardModifier.ShiftModifier: "shift", Qt.KeyboardModifier.ControlModifier: "ctrl"}
_MODIFIERS |= {Qt.KeyboardModifier.AltModifier: "alt", Qt.KeyboardModifier.MetaModifier: "super"}
_MODIFIER_KEYS: dict[int, str] = {Qt.Key.Key_Shift: "shift", Qt.Key.Key_Control: "ctrl"}
_MODIFIER_KEYS |= {Qt.Key.Key_Alt: "alt", Qt.Key.Key_Meta: "super"}
_NOTCH = 120


def report(event: str, **facts: object) -> None:
    print(json.dumps({"event": event, **facts}), flush=True)


class ProbeWindow(QWidget):
    def __init__(self, fields: list[str]) -> None:
        super().__init__(None, Qt.WindowType.WindowStaysOnTopHint)
        self.setWindowTitle("Checking the mouse and keyboard")
        self.setStyleSheet("QWidget { font-size: 20px; } QPushButton, QLineEdit { min-height: 60px; }")
        self._parts: dict[str, QWidget] = {"button": QPushButton("Test button")}
        layout = QVBoxLayout(self)
        layout.addWidget(QLabel("Checking the mouse and keyboard.\nPlease touch neither. This closes by itself."))
        layout.addWidget(self._parts["button"], 1)
        for name in fields:
            echo = QLineEdit.EchoMode.Password if name == "password" else QLineEdit.EchoMode.Normal
            self._parts[name] = field = QLineEdit(echoMode=echo, placeholderText=f"Test {name}")
            field.setAccessibleName(f"Test {name}")
            field.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
            field.textChanged.connect(lambda text, name=name: report("text", part=name, text=text))
            layout.addWidget(field)
        self.create()
        self.windowHandle().installEventFilter(self)
        self._told: dict[str, object] = {}
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._tell_place)
        self._timer.start()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        """Reports input. The filter is on the native window, where each event passes once."""
        kind = event.type()
        if isinstance(event, QMouseEvent) and kind == QEvent.Type.MouseMove:
            report("move", at=self._physical(event.globalPosition()))
        elif isinstance(event, QMouseEvent) and kind in _MOUSE_EVENTS:
            at = self._physical(event.globalPosition())
            report(_MOUSE_EVENTS[kind], button=_BUTTONS.get(event.button(), "other"), at=at)
        elif isinstance(event, QWheelEvent):
            report("wheel", dx=-event.angleDelta().x() / _NOTCH, dy=-event.angleDelta().y() / _NOTCH)
        elif isinstance(event, QKeyEvent) and kind != QEvent.Type.ShortcutOverride and not event.isAutoRepeat():
            key = _MODIFIER_KEYS.get(event.key()) or QKeySequence(event.key()).toString().lower()
            held = [name for flag, name in _MODIFIERS.items() if flag & event.modifiers()]
            edge = "key-down" if kind == QEvent.Type.KeyPress else "key-up"
            report(edge, key=key, modifiers=held, code=event.nativeScanCode() or event.nativeVirtualKey())
        elif kind == QEvent.Type.Leave:
            report("leave")
        return False

    def _physical(self, point: QPointF) -> list[int]:
        return [round(value * self.devicePixelRatio()) for value in (point.x(), point.y())]

    def _rect(self, part: QWidget) -> list[int]:
        return self._physical(part.mapToGlobal(QPointF())) + self._physical(QPointF(part.width(), part.height()))

    def _tell_place(self) -> None:
        places = {name: self._rect(part) for name, part in {"window": self, **self._parts}.items()}
        focus = next((name for name, part in self._parts.items() if part.hasFocus()), "")
        facts: dict[str, object] = {"places": places, "focus": focus}
        if facts != self._told and self.windowHandle().isExposed():
            self._told = facts
            report("window", **facts)


def _leave_with_parent() -> None:
    sys.stdin.read()
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    application = QApplication(["bci-assist input probe"])
    window = ProbeWindow(sys.argv[1:])
    # A Wayland client is never told where it is, unless it fills the screen.
    if application.platformName().startswith("wayland"):
        window.showFullScreen()
    else:
        window.resize(640, 420)
        window.move(application.primaryScreen().geometry().center() - window.rect().center())
        window.show()
    window.raise_()
    window.activateWindow()
    application.exec()


if __name__ == "__main__":
    main()
