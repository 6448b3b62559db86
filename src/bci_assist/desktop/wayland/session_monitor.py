"""Monitors the lock screen and the portal session on Wayland."""

from collections.abc import Callable

from bci_assist.desktop.lock_hints import LockHints
from bci_assist.desktop.wayland import words
from bci_assist.values.desktop import SessionState


class WaylandSessionMonitor:
    """Combines the lock screen's state with the portal's. A lock hides the overlay, so it stops all input."""

    def __init__(self, state: Callable[[], tuple[bool, str]], remarks: Callable[[], tuple[str, ...]]) -> None:
        self._state, self._remarks = state, remarks
        self._lock = LockHints()

    def session_state(self) -> SessionState:
        if (hints := self._lock.latest).locked or hints.away:
            return SessionState(True, True, words.LOCKED, self._remarks())
        arrives, notice = self._state()
        return SessionState(False, not arrives, notice, self._remarks())

    def close(self) -> None:
        self._lock.close()
