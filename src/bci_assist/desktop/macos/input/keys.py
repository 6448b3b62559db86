"""Types on macOS."""

from collections.abc import Sequence
from contextlib import ExitStack

from bci_assist.desktop.common.keyboard import checked_stroke, strokes_of
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.input.events import MODIFIER_CODES, QuartzEvents
from bci_assist.desktop.macos.input.keymap import ARROWS, NAMED, WITH_FN, MacKey, MacKeymap, on_a_mac

_ANY_KEY = MacKey(0)  # for a character that is on no key: the event's text counts


class MacKeyboard:
    """Sends keystrokes as Quartz events, correct on any layout, and leaves no key down."""

    def __init__(self, apple: Frameworks) -> None:
        self._events, self._keymap = QuartzEvents(apple), MacKeymap(apple)
        self._keymap.read()

    def type(self, text: str) -> None:
        self._keymap.read()
        for key, _ in strokes_of(text):
            if key == " " or len(key) > 1:
                self._named("space" if key == " " else key, set())
            else:
                # With its own key where it has one, for applications that go by key codes.
                code, shifted = self._keymap.for_text(key) or _ANY_KEY
                self._stroke(code, {"shift"} if shifted else set(), text=key)

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        key, modifiers = checked_stroke(key, modifiers)
        key, held = on_a_mac("space" if key == " " else key, modifiers)
        if len(key) > 1:
            return self._named(key, held)
        if not held:
            return self.type(key)
        self._keymap.read()
        if place := self._keymap.for_shortcut(key, "command" in held):  # any other key would be a different shortcut
            self._stroke(place.code, held | {"shift"} if place.shifted else held)

    def close(self) -> None:
        self._events.wait_for_delivery()

    def _named(self, key: str, held: set[str]) -> None:
        if key in NAMED:  # a Mac has no Insert
            self._stroke(NAMED[key], held, ["fn"] * (key in WITH_FN) + ["keypad"] * (key in ARROWS))

    def _stroke(self, code: int, held: set[str], extra: Sequence[str] = (), text: str = "") -> None:
        """Taps a key with its modifiers really pressed, since the application switcher acts when Command comes up."""
        down: list[str] = []
        with ExitStack() as releases:
            for name in sorted(held):
                releases.callback(self._events.key, MODIFIER_CODES[name][0], False, [*down])
                down.append(name)
                self._events.key(MODIFIER_CODES[name][0], True, down)
            releases.callback(self._events.key, code, False, down, text)
            self._events.key(code, True, [*down, *extra], text)
