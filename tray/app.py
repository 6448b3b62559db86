"""Starts the tray icon, through pystray or Qt, whichever suits this desktop."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from filelock import BaseFileLock, FileLock, Timeout

from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder

from .controller import TrayController
from .processes import start_eye_control

# This runs in a process of its own, because Qt and pystray's GTK do not share a process well.
_FIND_TRAY = "from PySide6.QtWidgets import *; a = QApplication(); print(QSystemTrayIcon.isSystemTrayAvailable())"


def main(start: bool = False) -> None:
    try:
        with _tray_lock(timeout_s=0.0):
            controller = TrayController()
            if start:
                controller.start()
            _show(controller, window=True)
    except Timeout:
        if not start:
            raise UserError("The tray is open already. Look for its icon, or use `bci-assist open`.") from None
        start_eye_control()


def supervised(is_wanted: Callable[[], bool]) -> None:
    """Runs the supervisor's tray, unless one is open. It shows no window, which would take the focus at a restart."""
    with suppress(Timeout), _tray_lock(timeout_s=1.0):
        _show(TrayController(is_wanted), window=False)


def _tray_lock(timeout_s: float) -> BaseFileLock:
    return FileLock(private_runtime_folder() / "tray.lock", timeout=timeout_s, mode=0o600)


def _show(controller: TrayController, window: bool) -> None:
    # pystray is updated from a second thread, which macOS forbids.
    if sys.platform != "darwin" and _pystray_has_a_menu() and _has_tray():
        from .pystray_tray import run_pystray

        run_pystray(controller)
    else:
        from .qt_tray import run_qt_tray

        run_qt_tray(controller, window)


def _pystray_has_a_menu() -> bool:
    try:
        import pystray
    except (ImportError, ValueError):  # ValueError: Python's GTK bindings are there, but GTK is not
        return False
    return bool(pystray.Icon.HAS_MENU)


def _has_tray() -> bool:
    """Whether the desktop has a system tray. pystray cannot tell, and would show nothing."""
    if sys.platform != "linux":
        return True
    return b"True" in subprocess.run([sys.executable, "-P", "-c", _FIND_TRAY], capture_output=True).stdout
