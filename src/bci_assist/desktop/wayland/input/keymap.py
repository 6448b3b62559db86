"""Finds the keysyms that type a character. XWayland knows the layouts, but not which of them is in use."""

import ctypes
from functools import cache, lru_cache
from typing import NamedTuple

from Xlib import X

from bci_assist.desktop.x11.input.keymap import X11Keymap, keysym_of

_LEVEL_THREE = 0xFE03  # AltGr
_KEYCODES, _GROUPS = range(8, 256), range(4)


class KeysymChord(NamedTuple):
    keysyms: tuple[int, ...]  # held down in this order
    sure: bool  # it works whichever layout is in use
    keycode: int | None  # X's, in a layout that has it


def layout_keysym(key: str) -> int:
    """Returns a key's keysym as layouts have it. Compositors match the exact number, and Ж and € have two."""
    return int(_library().xkb_utf32_to_keysym(ord(key))) if len(key) == 1 else keysym_of(key)


def name_of(key: str) -> str:
    name = ctypes.create_string_buffer(64)
    _library().xkb_keysym_get_name(layout_keysym(key), name, ctypes.c_size_t(len(name)))
    return name.value.decode()


@lru_cache(maxsize=256)
def chord_for(key: str, keymap: X11Keymap) -> KeysymChord:
    """Returns the keysyms to hold down for a character or a named key."""
    keysym = keysym_of(key)
    if not (place := keymap.find(keysym, 0, 0)):
        return KeysymChord((layout_keysym(key),), False, None)
    levels = [_first_level(keysym, keymap, group) for group in _GROUPS]
    if 3 not in levels:
        return KeysymChord((layout_keysym(key),), None not in levels, place.keycode)
    # GNOME takes the first key that has it, and for a fourth level presses that key alone: so we name the modifiers.
    base = keymap.symbol(place.keycode, place.group)
    base = layout_keysym(chr(base & 0xFFFFFF)) if base >> 24 == 1 else base
    alike = all(keymap.symbol(place.keycode, group, sum(map(keymap.mask, place.shifts))) == keysym for group in _GROUPS)
    return KeysymChord((*place.shifts, base), alike, place.keycode)


def _first_level(keysym: int, keymap: X11Keymap, group: int) -> int | None:
    third = keymap.mask(_LEVEL_THREE)
    masks = 0, X.ShiftMask, third, third | X.ShiftMask
    found = (n for code in _KEYCODES for n, mask in enumerate(masks) if keymap.symbol(code, group, mask) == keysym)
    return next(found, None)


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL("libxkbcommon.so.0")  # every Wayland desktop has it
