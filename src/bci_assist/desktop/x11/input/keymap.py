"""Reads from XKB which key gives which character. The core protocol cannot tell layout groups from shift levels."""

import ctypes
import struct
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from Xlib import XK, X
from Xlib.protocol import rq

from bci_assist.errors import UserError

_CORE_KEYBOARD = 0x100
_USE_EXTENSION, _GET_STATE, _LATCH_LOCK_STATE, _GET_MAP = 0, 4, 5, 8
_TYPES_SYMBOLS_AND_MODIFIERS = 0b111
_UNICODE = 0x01000000
_LEVEL_THREE = 0xFE03  # AltGr
_MAIN_BLOCK_END = 100

# The names whose keysym is not simply the name with a capital.
_KEYSYM_NAMES = {
    **{"space": "space", "backspace": "BackSpace", "enter": "Return", "esc": "Escape"},
    **{"page-up": "Prior", "page-down": "Next"},
    **{"shift": "Shift_L", "ctrl": "Control_L", "alt": "Alt_L", "super": "Super_L"},
}
_USUAL_MASKS = {XK.XK_Shift_L: X.ShiftMask, XK.XK_Control_L: X.ControlMask}
_USUAL_MASKS |= {XK.XK_Alt_L: X.Mod1Mask, XK.XK_Super_L: X.Mod4Mask}


def keysym_of(key: str) -> int:
    """Returns the keysym of a character, or of the name of a key or modifier."""
    if len(key) > 1:
        return int(XK.string_to_keysym(_KEYSYM_NAMES.get(key, key.capitalize())))
    return ord(key) if ord(key) < 0x100 else _UNICODE + ord(key)


class XkbState(NamedTuple):
    """The keyboard's current layout group and modifiers."""

    group: int
    locked_group: int
    held: int  # a modifier mask, as is `locked`
    locked: int


class X11Key(NamedTuple):
    """A key, with the layout group and the modifiers in which it gives a keysym."""

    keycode: int
    group: int
    shifts: tuple[int, ...]  # the keysyms of the modifiers that select its level


def us_key(key: str, group: int) -> X11Key | None:
    """Returns where a US keyboard has this letter or digit."""
    for first, row in ((10, "1234567890"), (24, "qwertyuiop"), (38, "asdfghjkl"), (52, "zxcvbnm")):
        if len(key) == 1 and key.lower() in row:
            return X11Key(first + row.index(key.lower()), group, (XK.XK_Shift_L,) if key.isupper() else ())
    return None


class _Level(NamedTuple):
    """A key's symbols in one group, and how modifiers choose among them."""

    symbols: tuple[int, ...]
    relevant: int
    by_modifiers: dict[int, int]


class X11Keymap:
    """The keysyms of every key, by layout group and modifiers."""

    def __init__(self, reply: bytes) -> None:
        """Parses the reply to XkbGetMap, from its eighth byte on."""
        type_count, first_key, key_count, modifier_count = struct.unpack_from("=7xBxB2xB11xB", reply)
        at = 32
        types = []
        for _ in range(type_count):
            relevant, entry_count, preserves = struct.unpack_from("=B4xBB", reply, at)
            entries = [struct.unpack_from("=BBB", reply, at + 8 + 8 * n) for n in range(entry_count)]
            types.append((relevant, {mask: level for active, mask, level in reversed(entries) if active}))
            at += 8 + entry_count * (12 if preserves else 8)
        self._keys: dict[int, list[_Level]] = {}
        for keycode in range(first_key, first_key + key_count):
            *kinds, groups, width, count = struct.unpack_from("=4BBBH", reply, at)
            symbols = tuple(map(_canonical, struct.unpack_from(f"={count}I", reply, at + 8)))
            self._keys[keycode] = [
                _Level(symbols[n * width : (n + 1) * width], *types[kinds[n]]) for n in range(groups & 0xF)
            ]
            at += 8 + 4 * count
        self._masks = dict(struct.iter_unpack("=BB", reply[at : at + 2 * modifier_count]))
        self._groups = max(map(len, self._keys.values()))
        self._holders: dict[int, set[int]] = {}
        for keycode, levels in self._keys.items():
            for level in levels:
                for symbol in level.symbols:
                    self._holders.setdefault(symbol, set()).add(keycode)

    def symbol(self, keycode: int, group: int = 0, modifiers: int = 0) -> int:
        groups = self._keys.get(keycode)
        if not groups:
            return 0
        symbols, relevant, by_modifiers = groups[group % len(groups)]
        level = by_modifiers.get(modifiers & relevant, 0)
        return symbols[level] if level < len(symbols) else 0

    def spare(self) -> list[int]:
        # Keycode 8 is the kernel's "no key", which some applications drop.
        return [
            keycode
            for keycode, groups in self._keys.items()
            if keycode > 8 and keycode not in self._masks and not any(any(level.symbols) for level in groups)
        ]

    def mask(self, modifier: int) -> int:
        masks = (self._masks[code] for code in sorted(self._holders.get(modifier, ())) if code in self._masks)
        return int(next(masks, _USUAL_MASKS.get(modifier, 0)))

    def modifier_key(self, modifier: int, group: int, held: int) -> int | None:
        """Returns a modifier's keycode, or None if it has none now: with Alt down, Shift often switches the layout."""
        codes = sorted(self._holders.get(modifier, set()) & self._masks.keys())
        return next((code for code in codes if self.symbol(code, group, held) == modifier), None)

    def find(self, keysym: int, group: int, active: int, *, unshifted: bool = False) -> X11Key | None:
        """Returns the simplest way to type a keysym with these modifiers active. It never uses dead keys."""
        choices: list[tuple[int, ...]] = [()]
        if not unshifted:
            choices += [(XK.XK_Shift_L,), (_LEVEL_THREE,), (_LEVEL_THREE, XK.XK_Shift_L)]
        places = [
            X11Key(keycode, candidate, shifts)
            for keycode in self._holders.get(keysym, ())
            for candidate in {group, *range(self._groups)}
            for shifts in choices
            if self.symbol(keycode, candidate, active | sum(map(self.mask, shifts))) == keysym
        ]
        return min(
            places, key=lambda p: (p.group != group, p.keycode >= _MAIN_BLOCK_END, len(p.shifts), p), default=None
        )


class Xkb:
    """The few XKB requests that we need, which python-xlib lacks."""

    def __init__(self, connection: Any) -> None:
        extension = connection.query_extension("XKEYBOARD")
        if extension is None or not connection.has_extension("XTEST"):
            raise UserError("This X server cannot take keystrokes. Switch on its XTEST and XKEYBOARD extensions.")
        self._address = {"display": connection.display, "opcode": extension.major_opcode}
        self._ask(_USE_EXTENSION, struct.pack("=HH", 1, 0))
        self._last: tuple[bytes, X11Keymap] | None = None

    def keymap(self) -> X11Keymap:
        reply = self._ask(_GET_MAP, struct.pack("=HH20x", _CORE_KEYBOARD, _TYPES_SYMBOLS_AND_MODIFIERS))
        if self._last is None or self._last[0] != reply:
            self._last = reply, X11Keymap(reply)
        return self._last[1]

    def state(self) -> XkbState:
        reply = self._ask(_GET_STATE, struct.pack("=H2x", _CORE_KEYBOARD))
        held, locked, group, locked_group = struct.unpack_from("=xBxBBB", reply)
        return XkbState(group, locked_group, held, locked)

    def lock(self, modifiers: int, group: int) -> None:
        """Queues a request to lock just these modifiers and this group, and to drop what Sticky Keys has latched."""
        body = struct.pack("=H6B4x", _CORE_KEYBOARD, 0xFF, modifiers, True, group, 0xFF, 0)
        _Command(**self._address, minor=_LATCH_LOCK_STATE, body=body)

    def _ask(self, minor: int, body: bytes) -> bytes:
        return bytes(_ReplyRequest(**self._address, minor=minor, body=body).body)


class _Command(rq.Request):  # type: ignore[misc]
    _request = rq.Struct(rq.Card8("opcode"), rq.Card8("minor"), rq.RequestLength(), rq.Binary("body"))


class _ReplyRequest(rq.ReplyRequest):  # type: ignore[misc]
    _request = _Command._request
    _reply = rq.Struct(rq.ReplyCode(), rq.Pad(1), rq.Card16("sequence_number"), rq.ReplyLength(), rq.Binary("body"))


@cache
def _canonical(keysym: int) -> int:
    """Returns the keysym that `keysym_of` would, since layouts name Ж and € by keysyms older than Unicode."""
    if _UNICODE <= keysym < _UNICODE + 0x100:
        return keysym - _UNICODE
    if 0x100 <= keysym < 0xFD00 and (point := _to_unicode()(keysym)):
        return keysym_of(chr(point))
    return keysym


@cache
def _to_unicode() -> Callable[[int], int]:
    try:
        return ctypes.CDLL("libxkbcommon.so.0").xkb_keysym_to_utf32
    except OSError:
        return lambda _: 0  # such characters then go by a borrowed key
