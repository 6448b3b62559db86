"""Types on X11."""

import subprocess
from collections import deque
from contextlib import suppress

from Xlib import XK, X, display, error

from bci_assist.desktop.common.keyboard import QueuedKeyboard, Stroke
from bci_assist.desktop.x11.input.keymap import X11Key, X11Keymap, Xkb, XkbState, keysym_of, us_key
from bci_assist.desktop.x11.input.spare_keys import PING_WAITS_S, SpareKeys

_STROKES_A_FLUSH = 32  # few enough for one write to the socket
_BORROWING_ATTEMPTS = 4
_BROWSER_ROLES = (b"browser", b"browser-window", b"pop-up")


class NoSpareKeyError(Exception):
    """The character is on no key, and every keycode is in use."""


class X11Keyboard(QueuedKeyboard):
    """Sends keystrokes through XTEST, correct on any layout, and never leaves a key down."""

    def __init__(self) -> None:
        self._x = display.Display()
        self._x.set_error_handler(lambda *_: None)  # windows vanish at any time
        self._xkb = Xkb(self._x)
        self._spare_keys = SpareKeys(self._x)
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
        super().__init__(closing_s=PING_WAITS_S + 1)

    def _send(self, job: list[Stroke]) -> None:
        strokes, attempts = deque(job), 0
        while strokes:
            keymap, state = self._read()
            batch: list[tuple[X11Key, Stroke]] = []
            while strokes and len(batch) < _STROKES_A_FLUSH and (place := self._place(strokes[0], keymap, state)):
                batch.append((place, strokes.popleft()))
            attempts = 0 if batch else attempts + 1
            if attempts > _BORROWING_ATTEMPTS:
                raise NoSpareKeyError
            if not batch:
                missing = [key for key, _ in strokes if not keymap.find(keysym_of(key), state.group, 0)]
                self._spare_keys.borrow([strokes[0].key, *missing], keymap)
                continue
            self._spare_keys.note_use([place.keycode for place, _ in batch])
            # No round trip from here to the sync: all leaves in one write.
            for place, stroke in batch:
                self._queue(place, stroke.modifiers, keymap, state)
            self._x.sync()

    def _work(self) -> None:
        super()._work()
        with suppress(error.ConnectionClosedError, error.XError, OSError):
            self._spare_keys.give_back(self._read()[0])
            self._x.sync()
            self._x.close()
        self._keeper.kill()
        self._keeper.communicate()

    def _read(self) -> tuple[X11Keymap, XkbState]:
        # XTEST is a keyboard with its own layout, which the server reports only after that keyboard has sent an event.
        # The release of a key that is not down does that, and reaches no application.
        self._x.xtest_fake_input(X.KeyRelease, self._x.display.info.min_keycode)
        keymap, state = self._xkb.keymap(), self._xkb.state()
        while self._x.pending_events():
            self._x.next_event()
        return keymap, state

    def _place(self, stroke: Stroke, keymap: X11Keymap, state: XkbState) -> X11Key | None:
        shortcut = bool(set(stroke.modifiers) - {"shift"})
        # On AZERTY a digit needs Shift, but Ctrl+Shift+1 is another shortcut than Ctrl+1.
        unshifted = shortcut and stroke.key.isdigit()
        keysym = keysym_of(stroke.key)
        active = state.held | state.locked & keymap.mask(XK.XK_Num_Lock)
        place = keymap.find(keysym, state.group, active, unshifted=unshifted)
        place = place or keymap.find(keysym, state.group, 0, unshifted=unshifted)
        if shortcut and (place is None or place.keycode in self._spare_keys) and self._is_in_browser():
            # Chromium sees no borrowed key in a shortcut. It goes by position where the layout has no such key.
            return us_key(stroke.key, state.group) or place
        return place

    def _is_in_browser(self) -> bool:
        window = self._x.get_input_focus().focus
        with suppress(error.XError):
            while not isinstance(window, int):
                if role := window.get_full_property(self._x.get_atom("WM_WINDOW_ROLE"), X.AnyPropertyType):
                    return role.value in _BROWSER_ROLES
                window = window.query_tree().parent
        return False

    def _queue(self, place: X11Key, modifiers: tuple[str, ...], keymap: X11Keymap, state: XkbState) -> None:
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
