"""Another application, with one button. It prints where it is and each click that it gets. Esc closes it."""

import json
import sys

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QPushButton, QWidget


class Window(QWidget):
    def mousePressEvent(self, _):
        print("missed", flush=True)

    def keyPressEvent(self, event):
        if event.key() == Qt.Key.Key_Escape:
            self.close()


application = QApplication([])
window = Window()
button = QPushButton("Press", window)
button.setGeometry(*map(int, sys.argv[1:5]))
button.clicked.connect(lambda: print("clicked", flush=True))
window.showFullScreen()


def tell_place_once_shown():
    if window.isActiveWindow() and window.geometry() == window.screen().geometry():
        timer.stop()
        window.repaint()
        application.sync()
        print(json.dumps([*button.mapToGlobal(QPoint()).toTuple(), *button.size().toTuple()]), flush=True)


timer = QTimer(interval=30, timeout=tell_place_once_shown)
timer.start()
application.exec()
