"""What the menu entry opens: it starts eye control, or set-up on a first run, and has the tray's commands."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ..controller import TrayController
from ..qt_menus import ControlPanel
from ..status import POLL_S


def make(_profile: str | None) -> QWidget:
    controls = TrayController()
    panel = ControlPanel(controls)
    shown = None

    def refresh() -> None:
        nonlocal shown
        if controls.closed:
            panel.close()
        elif (view := controls.view()) != shown:
            shown = view
            panel.refresh(view)
        while not controls.messages.empty():
            panel.say(controls.messages.get())

    timer = QTimer(panel, interval=round(POLL_S * 1000))
    timer.timeout.connect(refresh)
    timer.start()
    controls.start()
    refresh()
    return panel
