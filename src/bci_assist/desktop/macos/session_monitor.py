"""Monitors the lock screen, user switching and the permissions on macOS."""

import logging
import threading

from bci_assist.desktop.macos import permissions
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.values.desktop import SessionState

_log = logging.getLogger(__name__)

SESSION_S = 0.1
TRUST_S = 2.0  # each check starts a process
_LOCKED = "The Mac is locked, and cannot be unlocked by eye. Someone must enter the password."
_AWAY = "Another user's session is on the screen. Switch back to this one."
_JUST_GIVEN = "Accessibility was allowed after eye control started. If the pointer does not move, start it again."


class MacSessionMonitor:
    """Polls the session in the background, and keeps the display awake until it is closed."""

    def __init__(self, apple: Frameworks) -> None:
        self._apple = apple
        self._closed = threading.Event()
        permissions.ask(apple)
        self._trusted = self._trusted_at_first = permissions.trusted(apple)
        # These two take effect only in a new process.
        listening, pictures = apple.cg.CGPreflightListenEventAccess(), apple.cg.CGPreflightScreenCaptureAccess()
        cannot_listen = self._trusted and not listening
        self._missing = [
            f"{permissions.NO_LISTENING} {permissions.ALLOW_LISTENING} {permissions.RESTART}"
        ] * cannot_listen
        self._missing += [f"{permissions.NO_PICTURES} {permissions.ALLOW_PICTURES} {permissions.RESTART}"] * (
            not pictures
        )
        self._session_state = self._read_state()
        # Prevent App Nap, and the display sleep that leads to the lock screen.
        options = apple.kit.NSActivityUserInitiated | apple.kit.NSActivityIdleDisplaySleepDisabled
        self._process = apple.kit.NSProcessInfo.processInfo()
        self._activity = self._process.beginActivityWithOptions_reason_(options, "Eye control")
        for watch in (self._watch_session, self._watch_trust):
            threading.Thread(target=watch, name="session", daemon=True).start()

    def session_state(self) -> SessionState:
        return self._session_state

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self._process.endActivity_(self._activity)

    def _watch_session(self) -> None:
        while not self._closed.wait(SESSION_S):
            try:
                with self._apple.pool():
                    self._session_state = self._read_state()
            except Exception as problem:  # the next poll may work
                _log.debug("Could not read the session: %s", type(problem).__name__)

    def _watch_trust(self) -> None:
        while not self._closed.wait(TRUST_S):
            self._trusted = permissions.trusted(self._apple)

    def _read_state(self) -> SessionState:
        state, limitations = permissions.session(self._apple), self._limitations()
        if state is None or not state.on_screen:
            return SessionState(True, True, _AWAY, limitations)
        if state.locked:
            return SessionState(True, True, _LOCKED, limitations)
        if not self._trusted:
            return SessionState(False, True, f"{permissions.NO_INPUT} {permissions.ALLOW_INPUT}", limitations)
        return SessionState(limitations=limitations)

    def _limitations(self) -> tuple[str, ...]:
        return (*self._missing, *[_JUST_GIVEN] * (self._trusted and not self._trusted_at_first))
