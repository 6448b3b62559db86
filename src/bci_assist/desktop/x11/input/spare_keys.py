"""Types characters that are on no key of the layout, by mapping them to unused X keycodes."""

import select
import time
from contextlib import suppress
from typing import Any

from Xlib import X, Xatom, error
from Xlib.protocol import event

from bci_assist.desktop.x11.input.keymap import X11Keymap, keysym_of

PING_WAITS_S = 5.0
_UNPINGED_WAITS_S = 0.5


class SpareKeys:
    """The spare keycodes that we have mapped to characters.

    An application looks a keycode up when it handles the event, in the keymap of that later moment.
    So a mapping stays until we need the keycode again, and until the windows that received it have caught up.
    """

    def __init__(self, connection: Any) -> None:
        self._x = connection
        self._root = connection.screen().root
        # Stored on the root window, so that the next run takes over the mappings of one that was killed.
        self._note = connection.get_atom("_BCI_ASSIST_BORROWED_KEYS")
        noted = self._root.get_full_property(self._note, X.AnyPropertyType)
        pairs = list(noted.value) if noted and noted.format == 32 else []
        self._borrowed: dict[int, int] = dict(zip(pairs[::2], pairs[1::2], strict=False))  # least recently used first
        self._unread: set[int] = set()
        self._readers: dict[int, float] = {}  # a window, and when it last got a borrowed key
        self._pings = 0

    def __contains__(self, keycode: int) -> bool:
        return keycode in self._borrowed

    def note_use(self, keycodes: list[int]) -> None:
        if used := [keycode for keycode in keycodes if keycode in self._borrowed]:
            for keycode in used:
                self._borrowed[keycode] = self._borrowed.pop(keycode)
            self._unread.update(used)
            self._readers[getattr(self._x.get_input_focus().focus, "id", 0)] = time.monotonic()

    def borrow(self, keys: list[str], keymap: X11Keymap) -> None:
        """Maps a spare keycode to the first of these keys, and to as many more as there is room for."""
        self._forget_replaced(keymap)
        free = keymap.spare() + [keycode for keycode in self._borrowed if keycode not in self._unread]
        if not free:
            self._wait_for_readers()
            return  # map nothing yet, since the layout may have changed meanwhile
        for keycode, levels in zip(free, dict.fromkeys(map(_both_cases, keys)), strict=False):
            self._x.change_keyboard_mapping(keycode, [levels])
            self._borrowed.pop(keycode, None)
            self._borrowed[keycode] = levels[0]
        self._root.change_property(self._note, Xatom.CARDINAL, 32, [n for pair in self._borrowed.items() for n in pair])

    def give_back(self, keymap: X11Keymap) -> None:
        self._forget_replaced(keymap)
        if self._borrowed:
            with suppress(TimeoutError):
                self._wait_for_readers()
        for keycode in self._borrowed:
            self._x.change_keyboard_mapping(keycode, [(X.NoSymbol, X.NoSymbol)])
        self._root.delete_property(self._note)

    def _forget_replaced(self, keymap: X11Keymap) -> None:
        """Forgets the mappings that a change of layout has overwritten."""
        self._borrowed = {code: keysym for code, keysym in self._borrowed.items() if keymap.symbol(code) == keysym}

    def _wait_for_readers(self) -> None:
        for window, when in self._readers.items():
            if not self._ping(window):
                time.sleep(max(0.0, when + _UNPINGED_WAITS_S - time.monotonic()))
        self._readers.clear()
        self._unread.clear()

    def _ping(self, window_id: int) -> bool:
        """Waits until a window has handled our keys, by _NET_WM_PING. Returns False if it does not support that."""
        protocols, ping = self._x.get_atom("WM_PROTOCOLS"), self._x.get_atom("_NET_WM_PING")
        window = self._x.create_resource_object("window", window_id)
        try:
            while window and ping not in window.get_wm_protocols():
                window = window.query_tree().parent
        except error.XError:
            return False
        if not window:
            return False
        self._pings += 1
        question = [ping, self._pings, window.id, 0, 0]
        # GTK sends its answer to the one mask, and Qt to the other.
        self._root.change_attributes(event_mask=X.SubstructureNotifyMask | X.StructureNotifyMask)
        window.send_event(event.ClientMessage(window=window, client_type=protocols, data=(32, question)))
        self._x.flush()
        deadline = time.monotonic() + PING_WAITS_S
        try:
            while (left := deadline - time.monotonic()) > 0:
                while self._x.pending_events():
                    heard = self._x.next_event()
                    if heard.type == X.ClientMessage and list(heard.data[1][:2]) == question[:2]:
                        return True
                if not select.select([self._x], [], [], min(left, 0.1))[0]:
                    window.get_geometry()  # raises once the window has closed
        except error.XError:
            return False
        finally:
            self._root.change_attributes(event_mask=X.NoEventMask)
        raise TimeoutError  # better to lose the rest than to turn the pending keys into other characters


def _both_cases(key: str) -> tuple[int, int]:
    """Returns the two levels of a borrowed key, so that Shift acts on it as on any letter."""
    lower, upper = key.lower(), key.upper()
    if len(key) == len(lower) == len(upper) == 1 and key in (lower, upper) and upper.lower() == lower:
        return keysym_of(lower), keysym_of(upper)
    return keysym_of(key), keysym_of(key)
