"""What the keyboards and hotkeys of all platforms share: checks of key names, and a queue of keystrokes."""

import logging
import queue
import threading
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from bci_assist.errors import UserError
from bci_assist.values.keys import MODIFIERS, NAMED_KEYS

_log = logging.getLogger(__name__)

_CALLER_WAITS_S = 0.02
_CONTROL_KEYS = {"\n": "enter", "\t": "tab"}


class Stroke(NamedTuple):
    """A character or a named key, and the modifiers to hold down, in the order of `MODIFIERS`."""

    key: str
    modifiers: tuple[str, ...] = ()


def strokes_of(text: str) -> list[Stroke]:
    """Returns the keystrokes that type a text, without its control characters other than newline and tab."""
    return [Stroke(_CONTROL_KEYS.get(key, key)) for key in text if _is_typable(key)]


def checked_stroke(key: str, modifiers: Sequence[str]) -> Stroke:
    """Returns one keystroke. Raises `ValueError` if the key or a modifier is unknown."""
    if not (key in NAMED_KEYS or (len(key) == 1 and _is_typable(key))) or not set(modifiers) <= set(MODIFIERS):
        raise ValueError("Not a key, or not a modifier")  # unnamed, since it may be private
    return Stroke(_CONTROL_KEYS.get(key, key), tuple(name for name in MODIFIERS if name in modifiers and name != key))


def _is_typable(character: str) -> bool:
    return character in _CONTROL_KEYS or unicodedata.category(character) not in ("Cc", "Cs")


def hotkey_names(combination: str) -> list[str]:
    """Splits a combination such as `Ctrl+<alt>+space` into lower-case key names."""
    return [name.strip().lower().strip("<>") for name in combination.split("+")]


def invalid_hotkey(combination: str) -> UserError:
    return UserError(f"Cannot read the hotkey {combination!r}. Set safety.hotkey like this: ctrl+alt+space")


class QueuedKeyboard(ABC):
    """A keyboard that sends keystrokes in order on a thread. Calls return once they are sent, or after 20 ms."""

    def __init__(self, closing_s: float) -> None:
        self._closing_s = closing_s
        self._jobs: queue.SimpleQueue[tuple[list[Stroke], threading.Event] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, name="keys", daemon=True)
        self._thread.start()

    def type(self, text: str) -> None:
        self._submit(strokes_of(text))

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        self._submit([checked_stroke(key, modifiers)])

    def close(self) -> None:
        self._jobs.put(None)
        self._thread.join(self._closing_s)

    @abstractmethod
    def _send(self, job: list[Stroke]) -> None: ...

    def _submit(self, strokes: list[Stroke]) -> None:
        if strokes and self._thread.is_alive():
            self._jobs.put((strokes, sent := threading.Event()))
            sent.wait(_CALLER_WAITS_S)

    def _work(self) -> None:
        while job := self._jobs.get():
            strokes, sent = job
            try:
                self._send(strokes)
            except Exception as problem:  # one failure must not cost the person their keyboard
                _log.warning("Could not type: %s", type(problem).__name__)
            sent.set()
