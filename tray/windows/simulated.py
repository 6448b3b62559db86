"""The line at the top of a window that says that the signal is simulated."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ..remote import POLL_S, Watcher
from .large import Message

OF_THE_PROFILE = "Simulated signal: this profile uses a simulated person, not an amplifier."
OF_EYE_CONTROL = "Simulated signal: eye control is now running on a simulated person."


class SimulatedBanner(Message):
    """Shows while the window's profile, or the running eye control, has a simulated signal."""

    def __init__(self, is_profile_simulated: Callable[[], bool], watcher: Watcher | None = None) -> None:
        super().__init__()
        self._is_profile_simulated, self._watcher = is_profile_simulated, watcher or Watcher()
        self.setWordWrap(False)
        self.destroyed.connect(self._watcher.close)
        timer = QTimer(self, interval=round(POLL_S * 1000))
        timer.timeout.connect(self.follow)
        timer.start()

    def put_above(self, window: QWidget) -> None:
        layout = window.layout()
        assert layout
        layout.setMenuBar(self)  # any layout has this place, above its contents
        self.follow()

    def follow(self) -> None:
        if self._is_profile_simulated():
            self.say(OF_THE_PROFILE, problem=True)
        else:
            self.say(OF_EYE_CONTROL if self._watcher.status.simulated else "", problem=True)
