"""Shows a line at the top of a window while the signal is simulated."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from ..status import POLL_S, StatusPoller
from .building import every
from .controls import MessageLabel

PROFILE_IS_SIMULATED = "Simulated signal: this profile uses a simulated person, not an amplifier."
DAEMON_IS_SIMULATED = "Simulated signal: eye control is now running on a simulated person."


class SimulatedBanner(MessageLabel):
    """A warning that shows while the window's profile, or the running daemon, has a simulated signal."""

    def __init__(self, is_profile_simulated: Callable[[], bool], poller: StatusPoller | None = None) -> None:
        super().__init__()
        self._is_profile_simulated, self._poller = is_profile_simulated, poller or StatusPoller()
        self.setWordWrap(False)
        self.destroyed.connect(self._poller.close)
        every(POLL_S, self.refresh, self)

    def put_above(self, window: QWidget) -> None:
        layout = window.layout()
        assert layout
        layout.setMenuBar(self)  # any layout has this place, above its contents
        self.refresh()

    def refresh(self) -> None:
        if self._is_profile_simulated():
            self.say(PROFILE_IS_SIMULATED, problem=True)
        else:
            self.say(DAEMON_IS_SIMULATED if self._poller.status.simulated else "", problem=True)
