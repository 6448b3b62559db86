"""Checks an X11 session for `doctor`."""

from contextlib import closing

from bci_assist.desktop.atspi.bus import DESKTOP, Bus, NoAnswerError, RefusedError
from bci_assist.desktop.backend import Finding
from bci_assist.desktop.x11.input.listeners import require_extensions
from bci_assist.desktop.x11.session_monitor import X11SessionMonitor
from bci_assist.errors import UserError


def findings() -> list[Finding]:
    return [_injection(), accessibility(), _lock_screen()]


def accessibility() -> Finding:
    try:
        with closing(Bus()) as bus:
            bus.call(DESKTOP, "Accessible.GetChildren")
    except (OSError, NoAnswerError, RefusedError):
        return Finding(
            "Accessibility",
            "Applications cannot say where their buttons are. The pointer and the keyboard still work, "
            "but nothing snaps to a button and no words are learnt.",
            "Install the package at-spi2-core, then log out and in again.",
        )
    return Finding("Accessibility", "Applications can say where their buttons and text fields are.")


def _injection() -> Finding:
    try:
        require_extensions()
    except UserError as error:
        cause, _, remedy = str(error).partition(". ")
        return Finding("Input permission", f"{cause}.", remedy, fatal=True)
    return Finding("Input permission", "This desktop lets eye control use the mouse and keyboard.")


def _lock_screen() -> Finding:
    with closing(X11SessionMonitor()) as session_monitor:
        locked = session_monitor.session_state().locked
    if locked:
        return Finding("Lock screen", "The screen is locked or dark just now.", "Unlock it, and check again.")
    return Finding(
        "Lock screen", "Not locked. Eye control keeps the screen awake, since most lock screens need a hand to unlock."
    )
