"""Opens one window in this process, or raises the same window in the process that has it already."""

import os
import signal
import sys
import time
from contextlib import closing, suppress
from functools import partial
from hashlib import sha256
from importlib import import_module
from typing import cast

from filelock import FileLock, Timeout
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.home import private_runtime_folder, runtime_folder
from bci_assist.profiles.store import ProfileStore

from ..processes import in_background
from ..widgets.building import every

PATIENCE_S = 30.0  # the first process may still be building its window
_POLL_S = 0.05
_NO_ANSWER = "That window is open already, but does not answer. Close it, and try again."
# These are about one person, so each person can have their own.
_FOR_ONE_PERSON = ("settings", "signal", "calibrate")
_MODULES = {name: f"{name}.window" for name in ("settings", "signal", "profiles")} | {"setup": "setup.wizard"}
_REQUEST_POLL_S = 0.1


class SingleInstance:
    """A lock on one window, which the system frees however its holder ends.

    Another process asks for the window to be raised by creating a file beside the lock. Deleting that file answers it.
    """

    def __init__(self, key: str) -> None:
        stem = f"window-{sha256(key.encode(errors='replace')).hexdigest()[:16]}"  # a key can hold any name
        self._lock = FileLock(runtime_folder() / f"{stem}.lock", blocking=False, mode=0o600)
        self._request = runtime_folder() / f"{stem}.raise"

    def claim_or_raise(self) -> bool:
        """Returns True if this process is to show the window, and False once another has raised its own."""
        if self._claim():
            return True
        try:
            self._request.touch(0o600)
        except OSError:
            raise UserError("That window is open already. Look for it among the windows.") from None
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            if self._claim():  # the other was closing
                return True
            if not self._request.exists():
                return False
            time.sleep(_POLL_S)
        self.take_request()  # or it would take the focus much later
        raise UserError(_NO_ANSWER)

    def take_request(self) -> bool:
        """Returns whether another process has asked for the window since the last call."""
        with suppress(OSError):
            self._request.unlink()
            return True
        return False

    def _claim(self) -> bool:
        try:
            private_runtime_folder()
            self._lock.acquire()
        except Timeout:
            return False
        except (UserError, OSError):
            pass  # a broken home must not keep out the window that says what is wrong
        return True


def open_window(name: str, profile: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    store = ProfileStore()
    person = store.folder(profile or store.last_used()).name if name in _FOR_ONE_PERSON else ""
    instance = SingleInstance(f"{name} {person}")
    if not instance.claim_or_raise():
        print("That window is open already, and has been brought to the front.")
        return
    # So that eye control can find these windows' controls, as a screen reader does.
    os.environ.setdefault("QT_LINUX_ACCESSIBILITY_ALWAYS_ON", "1")
    application = QApplication(["bci-assist"])
    window = make_window(name, profile)
    window.show()
    every(_REQUEST_POLL_S, partial(_raise_if_asked, window, instance), window)
    application.exec()


def make_window(name: str, profile: str | None) -> QWidget:
    return cast(QWidget, import_module(f".{_MODULES.get(name, name)}", __package__).make(profile))


def _raise_if_asked(window: QWidget, instance: SingleInstance) -> None:
    if not (window.isVisible() and instance.take_request()):
        return
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.raise_()
    front = QApplication.activeModalWidget() or window
    front.raise_()
    front.activateWindow()
    if QApplication.platformName() in ("xcb", "windows"):
        # These desktops may answer Qt's request by only flashing the window's entry in the task bar.
        in_background(partial(_activate_window, int(front.winId())), lambda _: None)


def _activate_window(window_id: int) -> None:
    """Activates a window on X11 or Windows as a task bar does, also from another workspace."""
    if sys.platform == "win32":
        from bci_assist.desktop.win32.accessibility.windows import activate

        activate(window_id)
    else:
        from Xlib.error import DisplayError

        from bci_assist.desktop.x11.accessibility.windows import WindowTracker

        with suppress(DisplayError), closing(WindowTracker()) as windows:
            windows.stack()  # it activates only windows that it has seen
            windows.activate(window_id)
