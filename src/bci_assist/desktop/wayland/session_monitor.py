"""Whether the portal takes input, whether the screen is locked, and what this desktop can never do."""

from collections.abc import Callable

from bci_assist.desktop.lock_hints import LockHints
from bci_assist.desktop.wayland import words
from bci_assist.values.desktop import SessionState


class WaylandSessionMonitor:
    def __init__(self, state: Callable[[], tuple[bool, str]], remarks: Callable[[], tuple[str, ...]]) -> None:
        self._state, self._remarks = state, remarks
        self._lock = LockHints()

    def session_state(self) -> SessionState:
        """A locked screen hides the overlay, so the person could not see what they were doing."""
        if (hints := self._lock.latest).locked or hints.away:
            return SessionState(True, True, words.LOCKED, self._remarks())
        arrives, notice = self._state()
        return SessionState(False, not arrives, notice, self._remarks())

    def close(self) -> None:
        self._lock.close()
