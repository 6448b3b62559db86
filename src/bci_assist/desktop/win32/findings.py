"""Checks Windows for `doctor`, above all for settings that lead to the lock screen, which needs a hand to unlock."""

import os

from bci_assist.desktop.backend import Finding
from bci_assist.desktop.common.threads import check_on_thread
from bci_assist.winapi import access, automation, session, windows

_POLICIES = r"SOFTWARE\Microsoft\Windows\CurrentVersion\Policies\System"
_SIGN_IN = r"Software\Microsoft\Windows NT\CurrentVersion\Winlogon"
_OPTIONS = "Settings, Accounts, Sign-in options"
_HIGH_INTEGRITY = 0x3000
_ANSWER_S = 15.0


def findings() -> list[Finding]:
    return [_scaling(), _automation(), _lock(), _sleep(), _rights()]


def _scaling() -> Finding:
    if session.use_physical_pixels():
        return Finding("Scaling", "physical pixels on every monitor")
    remedy = "Use Windows 10 version 1703 or newer, and clear any high DPI override in the program's Properties."
    return Finding("Scaling", "Windows scales our coordinates, so clicks may miss", remedy)


def _automation() -> Finding:
    def ask() -> bool:
        client = automation.Automation()
        client.children(client.root(windows.shell() or windows.foreground()))
        return True

    if check_on_thread(ask, _ANSWER_S):
        return Finding("Accessibility", "UI Automation answers")
    detail = "UI Automation does not answer, so there is no snapping and no word is learnt"
    return Finding("Accessibility", detail, "Restart Windows. If that does not help, install bci-assist again.")


def _lock() -> Finding:
    name = "Automatic lock"
    seconds, locks = session.screen_saver()
    if isinstance(limit := session.setting("machine", _POLICIES, "InactivityTimeoutSecs"), int) and limit:
        remedy = "Ask the administrator to lift “Interactive logon: Machine inactivity limit”."
        return Finding(name, f"a policy locks Windows after {_minutes(limit)}, and eyes cannot unlock it", remedy)
    if seconds:
        detail = f"a screen saver {'locks' if locks else 'hides'} the desktop after {_minutes(seconds)}"
        return Finding(name, detail, "Search Settings for “screen saver”, choose None and clear its logon screen box.")
    if session.setting("user", _SIGN_IN, "EnableGoodbye"):
        return Finding(name, "Windows locks when a paired phone leaves", f"Switch Dynamic lock off in {_OPTIONS}.")
    return Finding(name, "no screen saver, inactivity policy or dynamic lock")


def _sleep() -> Finding:
    seconds = session.power_setting(*session.SLEEP_AFTER)
    detail = f"after {_minutes(seconds)}, but not while eye control runs" if seconds else "not while eye control runs"
    if session.power_setting(*session.PASSWORD_ON_WAKING):
        remedy = f"In {_OPTIONS}, set when to sign in again to Never."
        return Finding("Sleep", f"{detail}; waking needs a sign-in by hand", remedy)
    return Finding("Sleep", detail)


def _rights() -> Finding:
    if (access.integrity(os.getpid()) or 0) >= _HIGH_INTEGRITY:
        return Finding("Rights", "administrator: only permission prompts and the lock screen need a hand")
    return Finding("Rights", "ordinary: an administrator's windows, permission prompts and the lock screen need a hand")


def _minutes(seconds: int) -> str:
    return f"{max(1, round(seconds / 60))} min"
