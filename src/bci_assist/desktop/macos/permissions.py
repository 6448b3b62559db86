"""Checks and requests macOS's privacy permissions, and reads whether this user's session is on the screen."""

from typing import NamedTuple

from bci_assist.desktop.backend import Finding
from bci_assist.desktop.macos.frameworks import Frameworks

_SWITCH_ON = "In System Settings > Privacy & Security > {}, switch on bci-assist, or the terminal that started it."
ALLOW_INPUT = _SWITCH_ON.format("Accessibility")
ALLOW_LISTENING = _SWITCH_ON.format("Input Monitoring")
ALLOW_PICTURES = _SWITCH_ON.format("Screen Recording")
NO_INPUT = "macOS ignores eye control's clicks and keys."
NO_LISTENING = "Of the stop keys, only modifiers such as Control+Option can be heard."
NO_PICTURES = "The zoom and the small views of the pointer stay blank."
RESTART = "Then start eye control again."


class ConsoleSession(NamedTuple):
    locked: bool
    on_screen: bool  # not while another user, or the login window, has it


def session(apple: Frameworks) -> ConsoleSession | None:
    """Returns the login session's state, or None if there is no desktop, as over SSH."""
    facts = apple.cg.CGSessionCopyCurrentDictionary()
    if facts is None:
        return None
    return ConsoleSession(bool(facts.get("CGSSessionScreenIsLocked")), bool(facts.get("kCGSSessionOnConsoleKey", True)))


def trusted(apple: Frameworks) -> bool:
    """Whether the Accessibility permission is granted now."""
    afresh = apple.carbon.trusted_afresh()
    return bool(apple.ax.AXIsProcessTrusted() if afresh is None else afresh)


def ask(apple: Frameworks) -> None:
    """Opens the system's dialog for each missing permission, and does not wait for an answer."""
    if not apple.ax.AXIsProcessTrustedWithOptions({apple.ax.kAXTrustedCheckOptionPrompt: True}):
        return  # one dialog at a time; Accessibility usually includes Input Monitoring
    if not apple.cg.CGPreflightListenEventAccess():
        apple.cg.CGRequestListenEventAccess()
    if not apple.cg.CGPreflightScreenCaptureAccess():
        apple.cg.CGRequestScreenCaptureAccess()


def findings(apple: Frameworks) -> list[Finding]:
    def permission(name: str, given: bool, loss: str, remedy: str, fatal: bool = False) -> Finding:
        return Finding(name, "Allowed.") if given else Finding(name, loss, remedy, fatal)

    cg, again = apple.cg, "If it is on already, remove it from the list and add it again."
    secure = Finding(
        "Secure input",
        f"An application is guarding the keyboard. Words are not learnt. {NO_LISTENING}",
        "Leave the password field, or switch off Secure Keyboard Entry in the terminal's menu.",
    )
    return [
        permission("Accessibility permission", trusted(apple), NO_INPUT, f"{ALLOW_INPUT} {again}", fatal=True),
        permission("Input Monitoring", cg.CGPreflightListenEventAccess(), NO_LISTENING, ALLOW_LISTENING),
        permission("Screen Recording", cg.CGPreflightScreenCaptureAccess(), NO_PICTURES, ALLOW_PICTURES),
        secure if apple.carbon.secure_input() else Finding("Secure input", "Off."),
        Finding("Lock screen", "It cannot be unlocked by eye. Eye control keeps the display awake while it runs."),
    ]
