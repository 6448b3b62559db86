"""Types on X11."""

import logging
import queue
import select
import subprocess
import threading
import time
import unicodedata
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from Xlib import XK, X, Xatom, display, error
from Xlib.protocol import event

from bci_assist.desktop.x11.keymap import Keymap, Place, State, Xkb, keysym_of, us_place
from bci_assist.values.keys import MODIFIERS, NAMED_KEYS

_log = logging.getLogger(__name__)

_CALLER_WAITS_S = 0.02
_STROKES_A_FLUSH = 32  # few enough for one write to the socket
_BORROWING_ATTEMPTS = 4
_PING_WAITS_S = 5.0
_UNPINGED_WAITS_S = 0.5
_BROWSER_ROLES = (b"browser", b"browser-window", b"pop-up")
_NAMES = {"\n": "enter", "\t": "tab"}


class _Stroke(NamedTuple):
    key: str
    modifiers: tuple[str, ...] = ()


class Keys:
    """Sends keystrokes through XTEST, correct on any layout, and never leaves a key down."""

    def __init__(self) -> None:
        self._keyboard = _Keyboard()
        self._jobs: queue.SimpleQueue[tuple[list[_Stroke], threading.Event] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, name="keys", daemon=True)
        self._thread.start()

    def type(self, text: str) -> None:
        """Newline is Enter and tab is Tab. Other control characters are left out."""
        self._submit([_Stroke(_NAMES.get(key, key)) for key in text if _is_typable(key)])

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        if not (key in NAMED_KEYS or (len(key) == 1 and _is_typable(key))) or not set(modifiers) <= set(MODIFIERS):
            raise ValueError("Not a key, or not a modifier")  # unnamed, since it may be private
        self._submit([_Stroke(_NAMES.get(key, key), tuple(m for m in MODIFIERS if m in modifiers and m != key))])

    def close(self) -> None:
        self._jobs.put(None)
        self._thread.join(_PING_WAITS_S + 1)

    def _submit(self, strokes: list[_Stroke]) -> None:
        if strokes and self._thread.is_alive():
            sent = threading.Event()
            self._jobs.put((strokes, sent))
            sent.wait(_CALLER_WAITS_S)

    def _work(self) -> None:
        while job := self._jobs.get():
            strokes, sent = job
            try:
                self._keyboard.send(deque(strokes))
            except Exception as problem:  # one failure must not cost the person their keyboard
                _log.warning("Could not type: %s", type(problem).__name__)
            sent.set()
        self._keyboard.close()


def _is_typable(character: str) -> bool:
    return character in _NAMES or unicodedata.category(character) not in ("Cc", "Cs")


class NoSpareKeyError(Exception):
    """The character is on no key, and every keycode is in use."""


class _Keyboard:
    def __init__(self) -> None:
        self._x = display.Display()
        self._x.set_error_handler(lambda *_: None)  # windows vanish at any time
        self._xkb = Xkb(self._x)
        self._loans = _Loans(self._x)
        # The server drops what it has not yet run of a client that hangs up, even between a press and its release.
        # This process keeps our socket open for a moment after our death.
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", "read _; exec sleep 2"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[self._x.fileno()],
            start_new_session=True,
        )

    def send(self, strokes: deque[_Stroke]) -> None:
        attempts = 0
        while strokes:
            keymap, state = self._look()
            batch: list[tuple[Place, _Stroke]] = []
            while strokes and len(batch) < _STROKES_A_FLUSH and (place := self._place(strokes[0], keymap, state)):
                batch.append((place, strokes.popleft()))
            attempts = 0 if batch else attempts + 1
            if attempts > _BORROWING_ATTEMPTS:
                raise NoSpareKeyError
            if not batch:
                missing = [key for key, _ in strokes if not keymap.find(keysym_of(key), state.group, 0)]
                self._loans.borrow([strokes[0].key, *missing], keymap)
                continue
            self._loans.note_use([place.keycode for place, _ in batch])
            # No round trip from here to the sync: all leaves in one write.
            for place, stroke in batch:
                self._queue(place, stroke.modifiers, keymap, state)
            self._x.sync()

    def close(self) -> None:
        with suppress(error.ConnectionClosedError, error.XError, OSError):
            self._loans.give_back(self._look()[0])
            self._x.sync()
            self._x.close()
        self._keeper.kill()
        self._keeper.communicate()

    def _look(self) -> tuple[Keymap, State]:
        # XTEST is a keyboard with its own layout, which the server reports only after that keyboard has sent an event.
        # The release of a key that is not down does that, and reaches no application.
        self._x.xtest_fake_input(X.KeyRelease, self._x.display.info.min_keycode)
        keymap, state = self._xkb.keymap(), self._xkb.state()
        while self._x.pending_events():
            self._x.next_event()
        return keymap, state

    def _place(self, stroke: _Stroke, keymap: Keymap, state: State) -> Place | None:
        shortcut = bool(set(stroke.modifiers) - {"shift"})
        # On AZERTY a digit needs Shift, but Ctrl+Shift+1 is another shortcut than Ctrl+1.
        unshifted = shortcut and stroke.key.isdigit()
        keysym = keysym_of(stroke.key)
        active = state.held | state.locked & keymap.mask(XK.XK_Num_Lock)
        place = keymap.find(keysym, state.group, active, unshifted=unshifted)
        place = place or keymap.find(keysym, state.group, 0, unshifted=unshifted)
        if shortcut and (place is None or place.keycode in self._loans) and self._is_in_browser():
            # Chromium sees no borrowed key in a shortcut. It goes by position where the layout has no such key.
            return us_place(stroke.key, state.group) or place
        return place

    def _is_in_browser(self) -> bool:
        window = self._x.get_input_focus().focus
        with suppress(error.XError):
            while not isinstance(window, int):
                if role := window.get_full_property(self._x.get_atom("WM_WINDOW_ROLE"), X.AnyPropertyType):
                    return role.value in _BROWSER_ROLES
                window = window.query_tree().parent
        return False

    def _queue(self, place: Place, modifiers: tuple[str, ...], keymap: Keymap, state: State) -> None:
        locked = state.locked & keymap.mask(XK.XK_Num_Lock)  # Caps Lock is lifted for the stroke
        group = state.locked_group if place.group == state.group else place.group
        held = keyless = 0
        keycodes = []
        for modifier in dict.fromkeys([*map(keysym_of, modifiers), *place.shifts]):
            if keycode := keymap.modifier_key(modifier, place.group, held):
                keycodes.append(keycode)
                held |= keymap.mask(modifier)
            else:
                keyless |= keymap.mask(modifier)
        self._xkb.lock(locked, group)
        for keycode in keycodes:
            self._x.xtest_fake_input(X.KeyPress, keycode)
        if keyless:
            self._xkb.lock(locked | keyless, group)
        self._x.xtest_fake_input(X.KeyPress, place.keycode)
        self._x.xtest_fake_input(X.KeyRelease, place.keycode)
        if keyless:
            self._xkb.lock(locked, group)
        for keycode in reversed(keycodes):
            self._x.xtest_fake_input(X.KeyRelease, keycode)
        self._xkb.lock(state.locked, state.locked_group)


class _Loans:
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
        self._lent: dict[int, int] = dict(zip(pairs[::2], pairs[1::2], strict=False))  # least recently used first
        self._unread: set[int] = set()
        self._readers: dict[int, float] = {}  # a window, and when it last got a borrowed key
        self._pings = 0

    def __contains__(self, keycode: int) -> bool:
        return keycode in self._lent

    def note_use(self, keycodes: list[int]) -> None:
        if used := [keycode for keycode in keycodes if keycode in self._lent]:
            for keycode in used:
                self._lent[keycode] = self._lent.pop(keycode)
            self._unread.update(used)
            self._readers[getattr(self._x.get_input_focus().focus, "id", 0)] = time.monotonic()

    def borrow(self, keys: list[str], keymap: Keymap) -> None:
        """Maps a spare keycode to the first of these keys, and to as many more as there is room for."""
        self._forget_replaced(keymap)
        free = keymap.spare() + [keycode for keycode in self._lent if keycode not in self._unread]
        if not free:
            self._wait_for_readers()
            return  # map nothing yet, since the layout may have changed meanwhile
        for keycode, levels in zip(free, dict.fromkeys(map(_both_cases, keys)), strict=False):
            self._x.change_keyboard_mapping(keycode, [levels])
            self._lent.pop(keycode, None)
            self._lent[keycode] = levels[0]
        self._root.change_property(self._note, Xatom.CARDINAL, 32, [n for loan in self._lent.items() for n in loan])

    def give_back(self, keymap: Keymap) -> None:
        self._forget_replaced(keymap)
        if self._lent:
            with suppress(TimeoutError):
                self._wait_for_readers()
        for keycode in self._lent:
            self._x.change_keyboard_mapping(keycode, [(X.NoSymbol, X.NoSymbol)])
        self._root.delete_property(self._note)

    def _forget_replaced(self, keymap: Keymap) -> None:
        """Forgets the mappings that a change of layout has overwritten."""
        self._lent = {keycode: keysym for keycode, keysym in self._lent.items() if keymap.symbol(keycode) == keysym}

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
        deadline = time.monotonic() + _PING_WAITS_S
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
