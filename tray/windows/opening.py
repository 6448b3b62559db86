"""Runs one window in this process, or raises the one that is open already."""

import os
import signal
from functools import partial
from importlib import import_module

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from bci_assist.profiles.store import ProfileStore

from ..background import activate_window, in_background
from ..sources import has_simulated_source
from .instance import Instance
from .large import Chooser
from .simulated import SimulatedBanner

# These are about one person, so each person can have their own.
_FOR_ONE_PERSON = ("settings", "signal", "calibrate")
_MODULES = {"settings": "settings.window", "profiles": "profiles.window"}
_REQUEST_POLL_MS = 100


def open_window(name: str, profile: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    store = ProfileStore()
    person = store.folder(profile or store.last_used()).name if name in _FOR_ONE_PERSON else ""
    instance = Instance(f"{name} {person}")
    if not instance.claim_or_raise():
        print("That window is open already, and has been brought to the front.")
        return
    # So that eye control can find these windows' controls, as a screen reader does.
    os.environ.setdefault("QT_LINUX_ACCESSIBILITY_ALWAYS_ON", "1")
    application = QApplication(["bci-assist"])
    window = make_window(name, profile)
    window.show()
    requests = QTimer(window, interval=_REQUEST_POLL_MS)
    requests.timeout.connect(partial(_raise_if_asked, window, instance))
    requests.start()
    application.exec()


def make_window(name: str, profile: str | None) -> QWidget:
    window: QWidget = import_module(f".{_MODULES.get(name, name)}", __package__).make(profile)
    if name == "settings":
        (people,) = (each for each in window.findChildren(Chooser) if each.accessibleName() == "Settings for")
        SimulatedBanner(lambda: has_simulated_source(people.currentData())).put_above(window)
    elif name == "calibrate":
        person = profile or ProfileStore().last_used()
        SimulatedBanner(lambda: has_simulated_source(person)).put_above(window)
    return window


def _raise_if_asked(window: QWidget, instance: Instance) -> None:
    if not (window.isVisible() and instance.take_request()):
        return
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.raise_()
    front = QApplication.activeModalWidget() or window
    front.raise_()
    front.activateWindow()
    if QApplication.platformName() in ("xcb", "windows"):
        # These desktops may answer Qt's request by only flashing the window's entry in the task bar.
        in_background(partial(activate_window, int(front.winId())), lambda _: None)
