"""Detects the global hotkey on Windows."""

import logging
import threading
from collections.abc import Callable
from contextlib import nullcontext

from bci_assist.desktop.common.keyboard import hotkey_names, invalid_hotkey
from bci_assist.desktop.win32.input.keymap import CODES, place
from bci_assist.winapi import inputs, messages

_log = logging.getLogger(__name__)

_ALIASES = {"cmd": "super", "win": "super", "alt-gr": "alt"}
# The flag to register, and the keys to watch.
_MODIFIERS = {"alt": (1, (0x12,)), "ctrl": (2, (0x11,)), "shift": (4, (0x10,)), "super": (8, (0x5B, 0x5C))}
_KEYS = CODES | {"pause": 0x13, "caps-lock": 0x14, "print-screen": 0x2C, "num-lock": 0x90, "scroll-lock": 0x91}
_WAIT_S, _WATCH_S = 0.1, 0.02


class WindowsHotkey:
    """Registers the hotkey, so that it works over an administrator's window too, or else polls its keys."""

    def __init__(self, pressed: Callable[[], None]) -> None:
        self._pressed = pressed
        self._in_use: tuple[set[str], list[int]] | None = None
        self._replaced = threading.Event()

    def use(self, combination: str) -> None:
        """Switches to a new combination. The old one stays until the new one works."""
        if (wanted := _read(combination)) != self._in_use:
            ready, replaced = threading.Event(), threading.Event()
            threading.Thread(target=self._listen, args=(*wanted, ready, replaced), name="hotkey", daemon=True).start()
            ready.wait(2.0)
            self._replaced.set()
            self._in_use, self._replaced = wanted, replaced

    def _listen(self, modifiers: set[str], codes: list[int], ready: threading.Event, replaced: threading.Event) -> None:
        flags = sum(_MODIFIERS[name][0] for name in modifiers)
        with messages.hotkey(flags, codes[0]) if len(codes) == 1 else nullcontext() as wait:
            ready.set()
            while wait and not replaced.is_set():
                if wait(_WAIT_S) and not replaced.is_set():
                    self._pressed()
        if not wait:
            # Refusing to start would leave the person with nothing.
            _log.warning("Windows keeps the hotkey from us, so it is only watched for. Choose another safety.hotkey.")
            self._watch([*(_MODIFIERS[name][1] for name in modifiers), *((code,) for code in codes)], replaced)

    def _watch(self, keys: list[tuple[int, ...]], replaced: threading.Event) -> None:
        before = False
        while not replaced.wait(_WATCH_S):
            down = all(any(map(inputs.is_down, either)) for either in keys)
            if down and not before:
                self._pressed()
            before = down


def _read(combination: str) -> tuple[set[str], list[int]]:
    """Returns a combination's modifiers and key codes. It accepts other desktops' names, since profiles can move."""
    modifiers, codes = set(), []
    for name in hotkey_names(combination):
        if len(name) > 1:
            name = name.replace("_", "-").removesuffix("-l").removesuffix("-r")
        if (name := _ALIASES.get(name, name)) in _MODIFIERS:
            modifiers.add(name)
        elif name in _KEYS:
            codes.append(_KEYS[name])
        elif len(name) == 1 and (found := place(name)):
            codes.append(found[0])
            modifiers |= found[1]
        else:
            raise invalid_hotkey(combination)
    return modifiers, codes
