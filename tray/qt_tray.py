"""Shows the icon and the menu through Qt, and the control panel for as long as the desktop has no tray."""

import os
import signal
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QSystemTrayIcon

from .controller import TrayController, TrayState
from .menu import alarm, menu, tooltip
from .qt_menus import ControlPanel, fill_menu, qt_icon
from .status import POLL_S
from .widgets.building import every
from .widgets.controls import enlarge

_NOTIFY_MS = 600_000


class QtTray:
    def __init__(self, controller: TrayController, window: bool = True) -> None:
        """`window` says whether to show the control panel when there is no tray."""
        self._controller, self._window = controller, window
        self._shown: TrayState | None = None
        self._listed: TrayState | None = None
        self._icon: QSystemTrayIcon | None = None
        self.menu, self.panel = QMenu(), ControlPanel(controller)
        self.message = QMessageBox(QMessageBox.Icon.Information, "Eye control", "", QMessageBox.StandardButton.Ok)
        self.message.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setModal(False)  # "Stop flicker now" must work while it shows
        enlarge(self.menu)
        enlarge(self.message)

    def refresh(self) -> None:
        view, has_tray = self._controller.view(), QSystemTrayIcon.isSystemTrayAvailable()
        if has_tray and not self._icon:
            self._icon, self._shown = QSystemTrayIcon(), None
            self._icon.setContextMenu(self.menu)
            self._icon.activated.connect(self._clicked)
        if view != self._shown:
            self._show(view)
        # An open menu stays as it is, or another command could slide under the pointer.
        if view != self._listed and not QApplication.activePopupWidget():
            self._listed = view
            fill_menu(self.menu, menu(view, self._controller))
            self.panel.refresh(view)
        self.panel.setVisible(self._window and not has_tray)
        while not self._controller.messages.empty():
            self.message.setText(self._controller.messages.get())
            self.message.show()

    def _show(self, view: TrayState) -> None:
        before, self._shown = self._shown, view
        if self._icon:
            self._icon.setIcon(qt_icon(view))
            self._icon.setToolTip(tooltip(view))
            self._icon.show()
            # A notification takes no focus, and outlasts the alert, which ends when the carer moves the mouse.
            if alarm(view) not in ("", before and alarm(before)):
                self._icon.showMessage("Eye control", alarm(view), QSystemTrayIcon.MessageIcon.Critical, _NOTIFY_MS)

    def _clicked(self, how: QSystemTrayIcon.ActivationReason) -> None:
        if how != QSystemTrayIcon.ActivationReason.Trigger or sys.platform == "darwin":
            return  # on a Mac the same click opens the menu
        if self._controller.view().state in ("awake", "no-signal"):
            self._controller.sleep()
        else:
            self.menu.popup(QCursor.pos())


def run_qt_tray(controller: TrayController, window: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("QT_LINUX_ACCESSIBILITY_ALWAYS_ON", "1")
    application = QApplication(["bci-assist"])
    application.setQuitOnLastWindowClosed(False)
    if sys.platform == "darwin":
        from bci_assist.overlay.platforms.cocoa import after_qt

        after_qt()  # under App Nap the supervisor would take it for hung
    tray = QtTray(controller, window)
    every(POLL_S, lambda: application.exit() if controller.closed else tray.refresh(), application)
    application.exec()
