"""Puts a character that is on no key into the focused field, through accessibility."""

import time
from contextlib import closing, suppress

from bci_assist.desktop.atspi import tree
from bci_assist.desktop.atspi.bus import DESKTOP, Bus, NoAnswerError, Node, RefusedError
from bci_assist.desktop.atspi.roles import State
from bci_assist.values.desktop import FieldKind

_LANDING_S = 0.06  # earlier keystrokes go through the portal, and must arrive first


def insert(field: Node | None, character: str) -> bool:
    """Inserts a character that is on no key into the focused field, over AT-SPI. False only if nothing was put in."""
    if field is None:
        return False
    time.sleep(_LANDING_S)
    with suppress(OSError, NoAnswerError, RefusedError), closing(Bus()) as bus:
        state = tree.states(bus, field)
        if not state & State.FOCUSED or tree.field_of(bus, field, state) is FieldKind.UNKNOWN:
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
