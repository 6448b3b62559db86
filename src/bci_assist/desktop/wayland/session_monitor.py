"""Monitors the lock screen and the portal session on Wayland."""

from collections.abc import Callable

from bci_assist.desktop.common.lock_monitor import LockMonitor
from bci_assist.desktop.wayland import messages
from bci_assist.values.desktop import SessionState


class WaylandSessionMonitor:
    """Combines the lock screen's state with the portal's. A lock hides the overlay, so it stops all input."""

    def __init__(self, state: Callable[[], tuple[bool, str]], limitations: Callable[[], tuple[str, ...]]) -> None:
        self._state, self._limitations = state, limitations
        self._lock = LockMonitor()

    def session_state(self) -> SessionState:
        if (hints := self._lock.latest).locked or hints.away:
            return SessionState(True, True, messages.LOCKED, self._limitations())
        arrives, notice = self._state()
        return SessionState(False, not arrives, notice, self._limitations())

    def close(self) -> None:
        self._lock.close()
