"""Whether our input can arrive. Windows drops it without a word, so the cause has to be looked for."""

import os

from bci_assist.winapi import access, session, windows


def outranks_us(window: int) -> bool:
    """Whether a window has a higher integrity level than ours, or belongs to a process that we may not query."""
    if not (process_id := windows.process_of(window)):
        return False
    theirs = access.integrity(process_id)
    return theirs is None or theirs > (access.integrity(os.getpid()) or 0)


def on_our_desktop() -> bool:
    return session.input_desktop().lower() == "default"


def input_arrives() -> bool:
    """Whether our input can arrive. Windows drops it silently, so the possible causes are checked."""
    return on_our_desktop() and not outranks_us(windows.foreground())
