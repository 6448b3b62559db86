"""Letting go of whatever is down. Windows keeps one state for all devices, so a hand's keys are released too."""

from bci_assist.desktop.win32.keymap import UNASSIGNED, chord, event
from bci_assist.winapi import inputs
from bci_assist.winapi.inputs import KeyEvent, MouseEvent

BUTTONS = {"left": (0x01, 0x2, 0x4), "right": (0x02, 0x8, 0x10), "middle": (0x04, 0x20, 0x40)}  # code, down, up
_OPEN_MENUS = {0x5B, 0x5C, 0xA4, 0xA5}
# Each modifier has a left and a right code too, and an input method shows its modes as keys that stay down.
_NO_REAL_KEYS = {0x10, 0x11, 0x12, *range(0x15, 0x1B), *range(0xE5, 0xFF)}


def release_all() -> None:
    """Releases just the keys and buttons that are down, physical ones too: a needless right release opens a menu."""
    keys = [code for code in range(0x08, 0xFF) if code not in _NO_REAL_KEYS and inputs.is_down(code)]
    events: list[MouseEvent | KeyEvent] = [MouseEvent(up) for code, _, up in BUTTONS.values() if inputs.is_down(code)]
    events += chord([UNASSIGNED]) if _OPEN_MENUS.intersection(keys) else []
    events += [event(code, False) for code in keys]
    if events:
        inputs.send(events)
