"""Types on Wayland."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial

from bci_assist.desktop.atspi import tree
from bci_assist.desktop.atspi.bus import DESKTOP, Bus, NoAnswerError, Node, RefusedError
from bci_assist.desktop.atspi.roles import StateFlag
from bci_assist.desktop.common.keyboard import checked_stroke, strokes_of
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.input.keymap import chord_for, layout_keysym
from bci_assist.desktop.wayland.portal.session import RemoteSession
from bci_assist.desktop.wayland.portal.worker import PortalWorker
from bci_assist.desktop.x11.input.keymap import us_key
from bci_assist.values.desktop import FieldKind

_PATIENCE_S = 30.0  # a late letter is better than a word with a hole in it
_LANDING_S = 0.06  # earlier keystrokes go through the portal, and must arrive first


class WaylandKeyboard:
    """Sends keystrokes by keysym. The compositor finds the key, so it must be on the layout that is in use."""

    def __init__(self, worker: PortalWorker, focused: Callable[[], Node | None]) -> None:
        self._worker, self._focused = worker, focused

    def type(self, text: str) -> None:
        for stroke in strokes_of(text):
            self.press(stroke.key)

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None:
        key, modifiers = checked_stroke(key, modifiers)
        held = [layout_keysym(name) for name in modifiers]
        self._worker.submit(partial(self._send, key, held), _PATIENCE_S)

    def close(self) -> None:
        self._worker.leave()

    def _send(self, key: str, held: list[int], remote: RemoteSession) -> None:
        chord = chord_for(key, remote.keymap())
        if chord.sure or len(key) > 1:
            remote.chord([*held, *(keysym for keysym in chord.keysyms if keysym not in held)])
        elif held and (place := us_key(key, 0)):
            # On a layout without Latin letters, applications go by the key's position.
            remote.chord([*dict.fromkeys([*held, *place.shifts])], chord.keycode or place.keycode)
        elif held or not _insert(self._focused(), key):
            remote.chord([*dict.fromkeys([*held, *chord.keysyms])])  # some compositors make up a key for it
            if chord.keycode is None:
                self._worker.remark(messages.NOT_TYPED)


def _insert(field: Node | None, character: str) -> bool:
    """Inserts a character that is on no key into the focused field, over AT-SPI. False only if nothing was put in."""
    if field is None:
        return False
    time.sleep(_LANDING_S)
    with suppress(OSError, NoAnswerError, RefusedError), closing(Bus()) as bus:
        state = tree.states(bus, field)
        if not state & StateFlag.FOCUSED or tree.field_of(bus, field, state) is FieldKind.UNKNOWN:
            return False
        toolkit = bus.get(Node(field.application, DESKTOP.path), "Application.ToolkitName")
        # Qt counts the length in UTF-16 units, and the others in bytes.
        length = len(character.encode("utf-16-le")) // 2 if toolkit == "Qt" else len(character.encode())
        if bus.call(field, "Text.GetNSelections")[0] > 0:
            start, end = bus.call(field, "Text.GetSelection", "i", 0)
            bus.call(field, "EditableText.DeleteText", "ii", start, end)
        caret, count = bus.get(field, "Text.CaretOffset"), bus.get(field, "Text.CharacterCount")
        try:
            bus.call(field, "EditableText.InsertText", "isi", caret, character, length)
            if added := bus.get(field, "Text.CharacterCount") - count:
                with suppress(RefusedError):
                    bus.call(field, "Text.SetCaretOffset", "i", caret + added)
        except NoAnswerError:
            return True  # it will be inserted when the application responds
        return bool(added)
    return False
