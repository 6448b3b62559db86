"""Types on Wayland."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import partial

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.wayland import words
from bci_assist.desktop.wayland.insertion import insert
from bci_assist.desktop.wayland.keysyms import spelt, way_to
from bci_assist.desktop.wayland.link import Link
from bci_assist.desktop.wayland.remote import Remote
from bci_assist.desktop.x11.keymap import us_place
from bci_assist.values.keys import MODIFIERS, NAMED_KEYS

_NAMES = {"\n": "enter", "\t": "tab"}
_PATIENCE_S = 30.0  # a late letter is better than a word with a hole in it


class Keys:
    """Sends keystrokes by keysym. The compositor finds the key, so it must be on the layout that is in use."""

    def __init__(self, link: Link, focused: Callable[[], Node | None]) -> None:
        self._link, self._focused = link, focused

    def type(self, text: str) -> None:
        for character in filter(_is_typable, text):
            self.press(character)

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        if not (key in NAMED_KEYS or (len(key) == 1 and _is_typable(key))) or not set(modifiers) <= set(MODIFIERS):
            raise ValueError("Not a key, or not a modifier")  # unnamed, since it may be private
        held = [spelt(name) for name in MODIFIERS if name in modifiers and name != key]
        self._link.submit(partial(self._strike, _NAMES.get(key, key), held), _PATIENCE_S)

    def close(self) -> None:
        self._link.leave()

    def _strike(self, key: str, held: list[int], remote: Remote) -> None:
        way = way_to(key, remote.keymap())
        if way.sure or len(key) > 1:
            remote.chord([*held, *(keysym for keysym in way.keysyms if keysym not in held)])
        elif held and (place := us_place(key, 0)):
            # On a layout without Latin letters, applications go by the key's position.
            remote.chord([*dict.fromkeys([*held, *place.shifts])], way.keycode or place.keycode)
        elif held or not insert(self._focused(), key):
            remote.chord([*dict.fromkeys([*held, *way.keysyms])])  # some compositors make up a key for it
            if way.keycode is None:
                self._link.remark(words.NOT_TYPED)


def _is_typable(character: str) -> bool:
    return character in _NAMES or unicodedata.category(character) not in ("Cc", "Cs")
