"""Makes the window that the launcher opens. It has the tray's commands, and starts eye control or else set-up."""

from PySide6.QtWidgets import QWidget

from ..controller import TrayController
from ..qt_menus import ControlPanel
from ..status import POLL_S
from ..widgets.building import every


def make(_profile: str | None) -> QWidget:
    controller = TrayController()
    panel = ControlPanel(controller)
    shown = None

    def refresh() -> None:
        nonlocal shown
        if controller.closed:
            panel.close()
        elif (view := controller.view()) != shown:
            shown = view
            panel.refresh(view)
        while not controller.messages.empty():
            panel.say(controller.messages.get())

    every(POLL_S, refresh, panel)
    controller.start()
    refresh()
    return panel
