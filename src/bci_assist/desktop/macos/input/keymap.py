"""Maps keys and shortcuts to macOS key codes, which name physical positions whatever the layout."""

import threading
from collections.abc import Iterable
from typing import NamedTuple

from bci_assist.desktop.macos.frameworks import Frameworks

_FUNCTION_CODES = (122, 120, 99, 118, 96, 97, 98, 100, 101, 109, 103, 111, 105, 107, 113, 106, 64, 79, 80, 90)
ARROWS = {"left": 123, "right": 124, "down": 125, "up": 126}
# A real keyboard sends these with the Fn flag, and the system's shortcuts expect it.
WITH_FN = ARROWS | {"home": 115, "page-up": 116, "delete": 117, "end": 119, "page-down": 121}
WITH_FN |= {f"f{number}": code for number, code in enumerate(_FUNCTION_CODES, 1)}
NAMED = WITH_FN | {"enter": 36, "tab": 48, "space": 49, "backspace": 51, "esc": 53, "menu": 110}

_US = "asdfhgzxcv§bqweryt123465=97-80]ou[ip\0lj'k;\\,/nm.\0\0`"
_PRINTING = (*(code for code, character in enumerate(_US) if character != "\0"), 93, 94)
_COMMAND, _SHIFT = 1, 2  # as Carbon counts them
_MAC_MODIFIERS = {"shift": "shift", "ctrl": "command", "alt": "option", "super": "control"}
# PC shortcuts, by key and one modifier besides Shift. Taken literally, Command+Backspace would put a file in the bin.
_MEANINGS = {
    **{(key, "ctrl"): (key, "option") for key in ("backspace", "delete", "left", "right", "up", "down")},
    **{(key, "ctrl"): (key, "control") for key in ("tab", "page-up", "page-down")},
    ("home", ""): ("a", "control"),  # Home and End only scroll, and Command+Left leaves a web page
    ("end", ""): ("e", "control"),
    ("home", "ctrl"): ("up", "command"),
    ("end", "ctrl"): ("down", "command"),
    ("y", "ctrl"): ("z", "command", "shift"),
    ("tab", "alt"): ("tab", "command"),
    ("f4", "alt"): ("w", "command"),
    ("super", ""): ("space", "command"),
}


class MacKey(NamedTuple):
    """The virtual key code, and the Shift state, that give a character on the current layout."""

    code: int
    shifted: bool = False


class MacKeymap:
    """The key code of each character in the current layout."""

    def __init__(self, apple: Frameworks) -> None:
        self._carbon = apple.carbon
        self._levels: dict[tuple[int, bool], dict[str, int]] = {}

    def read(self) -> None:
        """Reads the layout if called on the main thread, the only one that may. Others keep the last reading."""
        if threading.current_thread() is not threading.main_thread():
            return
        for modifiers in (0, _SHIFT, _COMMAND, _COMMAND | _SHIFT):
            for latin in (False, True):
                given = self._carbon.characters(_PRINTING, modifiers, latin)
                self._levels[modifiers, latin] = {text: code for code, text in reversed(given.items()) if text}

    def for_text(self, character: str) -> MacKey | None:
        return self._find(character, 0, latin=False)

    def for_shortcut(self, character: str, command: bool) -> MacKey | None:
        """Finds a shortcut's key. Some layouts change while Command is down, and some have no Latin letters."""
        base, letter = _COMMAND if command else 0, character.lower()
        place = self._find(letter, base, latin=False) or self._find(letter, base, latin=True)
        place = place or self._find(letter, 0, latin=False)
        if place is None and len(letter) == 1 and letter.isalnum() and letter in _US:
            place = MacKey(_US.index(letter))
        return place and MacKey(place.code, place.shifted or letter != character)

    def _find(self, character: str, modifiers: int, latin: bool) -> MacKey | None:
        for shift in (0, _SHIFT):
            if (code := self._levels.get((modifiers | shift, latin), {}).get(character)) is not None:
                return MacKey(code, bool(shift))
        return None


def on_a_mac(key: str, modifiers: Iterable[str]) -> tuple[str, set[str]]:
    """Translates a shortcut to the Mac's. Profiles name keys as on a PC, so that they work on any desktop."""
    held = set(modifiers) - {key}
    if meaning := _MEANINGS.get((key, "+".join(held - {"shift"}))):
        return meaning[0], {*meaning[1:], *(held & {"shift"})}
    return key, {_MAC_MODIFIERS[name] for name in held}
