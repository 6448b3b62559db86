"""Types on Windows."""

import queue
import threading
import time
import unicodedata
from collections.abc import Sequence

from bci_assist.desktop.win32.input.keymap import stroke
from bci_assist.values.keys import MODIFIERS, NAMED_KEYS
from bci_assist.winapi import inputs

_CALLER_WAITS_S = 0.02
_CLOSING_S = 2.0
GAP_S = 0.02  # an application that falls behind, as Notepad does, reads the newest character for each of a burst

_Stroke = tuple[str, Sequence[str]]


class WindowsKeyboard:
    """Sends each keystroke whole in one SendInput call, so that not even a kill can leave a key down."""

    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[tuple[list[_Stroke], threading.Event] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, name="keys", daemon=True)
        self._thread.start()

    def type(self, text: str) -> None:
        """Newline is Enter and tab is Tab. Other control characters are left out."""
        self._submit([(key, ()) for key in text if _is_typable(key)])

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        if not (key in NAMED_KEYS or (len(key) == 1 and _is_typable(key))) or not set(modifiers) <= set(MODIFIERS):
            raise ValueError("Not a key, or not a modifier")  # unnamed, since it may be private
        self._submit([(key, tuple(modifiers))])

    def close(self) -> None:
        self._jobs.put(None)
        self._thread.join(_CLOSING_S)

    def _submit(self, strokes: list[_Stroke]) -> None:
        self._jobs.put((strokes, sent := threading.Event()))
        sent.wait(_CALLER_WAITS_S)

    def _work(self) -> None:
        due = 0.0
        while job := self._jobs.get():
            strokes, sent = job
            for key, modifiers in strokes:
                time.sleep(max(0.0, due - time.monotonic()))
                if not _send(stroke(key, modifiers)):
                    break  # the desktop has changed, and the rest was not meant for what comes next
                due = time.monotonic() + GAP_S
            sent.set()


def _send(events: list[inputs.KeyEvent]) -> bool:
    taken = inputs.send(events) if events else 0
    if 0 < taken < len(events):
        inputs.send([event for event in events[taken:] if event.flags & inputs.KEY_UP])
    return taken == len(events)


def _is_typable(character: str) -> bool:
    return character in "\n\t" or unicodedata.category(character) not in ("Cc", "Cs")
