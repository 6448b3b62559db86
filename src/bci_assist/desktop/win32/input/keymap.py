"""Builds the Windows input events for keystrokes, and for releasing whatever is down."""

from collections.abc import Sequence

from bci_assist.winapi import inputs
from bci_assist.winapi.inputs import EXTENDED, KEY_UP, UNICODE, KeyEvent, MouseEvent

MODIFIER_CODES = {"shift": 0xA0, "ctrl": 0xA2, "alt": 0xA4, "super": 0x5B}
CODES = {
    **{"space": 0x20, "backspace": 0x08, "enter": 0x0D, "tab": 0x09, "esc": 0x1B, "menu": 0x5D, "super": 0x5B},
    **{"page-up": 0x21, "page-down": 0x22, "end": 0x23, "home": 0x24, "insert": 0x2D, "delete": 0x2E},
    **{"left": 0x25, "up": 0x26, "right": 0x27, "down": 0x28},
    **{f"f{number}": 0x6F + number for number in range(1, 25)},
}
# Without the flag these are the number pad's, and Shift with an arrow selects nothing.
_EXTENDED_CODES = {*range(0x21, 0x29), 0x2C, 0x2D, 0x2E, 0x5B, 0x5C, 0x5D, 0x6F, 0x90, 0xA3, 0xA5}
_US_MARKS = dict(zip(";=,-./`[\\]'", (*range(0xBA, 0xC1), *range(0xDB, 0xDF)), strict=True))
UNASSIGNED = 0xE8  # tapped while Alt or the Windows key is down, it keeps their release from opening a menu
BUTTONS = {"left": (0x01, 0x2, 0x4), "right": (0x02, 0x8, 0x10), "middle": (0x04, 0x20, 0x40)}  # code, down, up
_OPEN_MENUS = {0x5B, 0x5C, 0xA4, 0xA5}
# Each modifier has a left and a right code too, and an input method shows its modes as keys that stay down.
_NO_REAL_KEYS = {0x10, 0x11, 0x12, *range(0x15, 0x1B), *range(0xE5, 0xFF)}


def event(code: int, down: bool) -> KeyEvent:
    return KeyEvent(code, inputs.scan_code(code), EXTENDED * (code in _EXTENDED_CODES) | KEY_UP * (not down))


def chord(codes: Sequence[int]) -> list[KeyEvent]:
    """Returns the events that press keys in order and release them in reverse."""
    return [*(event(code, True) for code in codes), *(event(code, False) for code in reversed(codes))]


def place(character: str) -> tuple[int, set[str]] | None:
    """Returns the virtual key that a shortcut means by this character, and the modifiers that it needs."""
    if character.isascii() and character.isalnum():  # these have their codes on every layout, Russian or French
        return ord(character.upper()), {"shift"} if character.isupper() else set()
    if found := inputs.key_for(character):
        return found[0], {name for bit, name in enumerate(("shift", "ctrl", "alt")) if found[1] >> bit & 1}
    return (_US_MARKS[character], set()) if character in _US_MARKS else None


def stroke(key: str, modifiers: Sequence[str] = ()) -> list[KeyEvent]:
    """Returns a keystroke's events, or none for a shortcut that the layout lacks, so that no stray letter is typed."""
    key = {" ": "space", "\n": "enter", "\t": "tab"}.get(key, key)
    if key in CODES:
        code, needed = CODES[key], set[str]()
    elif modifiers and (found := place(key)):
        code, needed = found
    elif set(modifiers) <= {"shift"}:
        return _as_text(key.upper() if modifiers else key)
    else:
        return []
    held = [number for name, number in MODIFIER_CODES.items() if name in (*modifiers, *needed) and number != code]
    return chord([*held, code])


def _as_text(text: str) -> list[KeyEvent]:
    """Returns Unicode events, which no layout, dead key or Caps Lock can change."""
    units = memoryview(text.encode("utf-16-le")).cast("H")
    return [KeyEvent(0, unit, UNICODE | flag) for unit in units for flag in (0, KEY_UP)]


def release_all() -> None:
    """Releases just the keys and buttons that are down, physical ones too: a needless right release opens a menu."""
    keys = [code for code in range(0x08, 0xFF) if code not in _NO_REAL_KEYS and inputs.is_down(code)]
    events: list[MouseEvent | KeyEvent] = [MouseEvent(up) for code, _, up in BUTTONS.values() if inputs.is_down(code)]
    events += chord([UNASSIGNED]) if _OPEN_MENUS.intersection(keys) else []
    events += [event(code, False) for code in keys]
    if events:
        inputs.send(events)
