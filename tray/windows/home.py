"""What the menu entry opens: it starts eye control, or set-up on a first run, and has the tray's commands."""

from PySide6.QtWidgets import QWidget

from ..controller import TrayController
from ..qt_menus import ControlPanel
from ..status import POLL_S
from ..widgets.building import every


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

    every(POLL_S, refresh, panel)
    controls.start()
    refresh()
    return panel
