"""Detects the global hotkey on macOS.

pynput's listener reads the layout off the main thread, which crashes the process. Polling also detects
Control+Option+Space, which the system takes for itself to change the input source.
"""

import logging
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from bci_assist.desktop.common.keyboard import hotkey_names, invalid_hotkey
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.input.events import QuartzEvents
from bci_assist.desktop.macos.input.keymap import NAMED, MacKeymap

_log = logging.getLogger(__name__)

_POLL_S = 0.015
_MODIFIER_ONLY_POLLS = 4  # longer than any keystroke of our own
_MODIFIERS = {"shift": "shift", "ctrl": "control", "alt": "option", "cmd": "command"}
_MODIFIERS |= {f"{name}_{side}": own for name, own in _MODIFIERS.items() for side in "lr"} | {"alt_gr": "option"}


class _Chord(NamedTuple):
    modifiers: frozenset[str]
    codes: frozenset[int]


class MacHotkey:
    """Polls which keys are down, on a thread."""

    def __init__(self, apple: Frameworks, pressed: Callable[[], None]) -> None:
        self._apple, self._pressed = apple, pressed
        self._events, self._keymap = QuartzEvents(apple), MacKeymap(apple)
        self._chord: _Chord | None = None
        self._was_down, self._polls = False, 0

    def use(self, combination: str) -> None:
        names = hotkey_names(combination)
        self._keymap.read()
        codes = [self._code(name) for name in names if name not in _MODIFIERS]
        if None in codes:
            raise invalid_hotkey(combination)
        modifiers = frozenset(_MODIFIERS[name] for name in names if name in _MODIFIERS)
        before, self._chord = self._chord, _Chord(modifiers, frozenset(code for code in codes if code is not None))
        if before is None:
            threading.Thread(target=self._listen, name="hotkey", daemon=True).start()

    def close(self) -> None:
        self._chord = None

    def _code(self, name: str) -> int | None:
        if len(name) != 1:
            return NAMED.get(name.replace("_", "-"))
        place = self._keymap.for_shortcut(name, command=False)
        return place.code if place else None

    def _listen(self) -> None:
        while chord := self._chord:
            try:
                down = self._is_down(chord)
            except Exception as problem:  # the stop keys must outlast any one failure
                _log.warning("Could not read the stop keys: %s", type(problem).__name__)
                time.sleep(1.0)
                continue
            if down and not self._was_down:
                self._pressed()
            self._was_down = down
            time.sleep(_POLL_S)

    def _is_down(self, chord: _Chord) -> bool:
        cg = self._apple.cg
        held = self._events.modifiers_down(cg.kCGEventSourceStateHIDSystemState)
        if not chord.modifiers <= held:
            self._polls = 0
            return False
        self._polls += 1
        if all(cg.CGEventSourceKeyState(cg.kCGEventSourceStateHIDSystemState, code) for code in chord.codes):
            return True
        # In a password field, or without the permission, only modifiers can be seen. The flicker must still stop.
        telling = len(held) > 1 and held == chord.modifiers and self._polls >= _MODIFIER_ONLY_POLLS
        return telling and (self._apple.carbon.secure_input() or not cg.CGPreflightListenEventAccess())
