"""Detects the lock screen, the secure desktop and elevated windows, all of which ignore our input."""

import os
import threading

from bci_assist.values.desktop import SessionState
from bci_assist.winapi import access, session, windows

POLL_S = 0.1
REMARKS = ("Windows lets no input of ours into an administrator's windows, its permission prompts or the lock screen.",)
_LOCKED = SessionState(True, True, "Windows is locked. Someone must sign in by hand.", REMARKS)
_SECURE = SessionState(
    False, True, "Windows is showing a permission prompt or a screen saver. It needs a hand on the keyboard.", REMARKS
)


def is_elevated(window: int) -> bool:
    """Whether a window has a higher integrity level than ours, or belongs to a process that we may not query."""
    if not (process_id := windows.process_of(window)):
        return False
    theirs = access.integrity(process_id)
    return theirs is None or theirs > (access.integrity(os.getpid()) or 0)


def on_our_desktop() -> bool:
    return session.input_desktop().lower() == "default"


def input_arrives() -> bool:
    """Whether our input can arrive. Windows drops it silently, so the possible causes are checked."""
    return on_our_desktop() and not is_elevated(windows.foreground())


def read_state() -> SessionState:
    if session.is_locked():  # the lock screen's picture is still on our desktop
        return _LOCKED
    if not on_our_desktop():
        return _SECURE
    if is_elevated(window := windows.foreground()):
        # Not shut out: the menu, speech and the call for help still work, and the menu is the way out.
        name = access.program(windows.process_of(window)) or "This window"
        notice = f"{name} runs as administrator and ignores eye control. To leave it, switch window in the menu."
        return SessionState(notice=notice, limitations=REMARKS)
    return SessionState(limitations=REMARKS)


class WindowsSessionMonitor:
    """Polls the session in the background, and keeps the display awake until it is closed."""

    def __init__(self) -> None:
        self._session_state = read_state()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="session", daemon=True)
        self._thread.start()

    def session_state(self) -> SessionState:
        return self._session_state

    def close(self) -> None:
        self._closed.set()
        self._thread.join(1.0)

    def _watch(self) -> None:
        session.keep_awake(True)  # eyes can wake neither a dark display nor a sleeping computer
        while not self._closed.wait(POLL_S):
            self._session_state = read_state()
        session.keep_awake(False)
