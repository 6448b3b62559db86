"""Keys, and the place that they are typed into."""

from dataclasses import dataclass
from enum import StrEnum

from bci_assist.values.geometry import Rect

MODIFIERS = ("shift", "ctrl", "alt", "super")
NAMED_KEYS = (
    *("space", "backspace", "enter", "tab", "esc", "delete", "insert", "menu", "super"),
    *("up", "down", "left", "right", "home", "end", "page-up", "page-down"),
    *(f"f{number}" for number in range(1, 13)),
)


class FieldKind(StrEnum):
    PLAIN = "plain"  # an editable text that its application says is no password
    PASSWORD = "password"
    UNKNOWN = "unknown"  # anything else: a terminal, a button, or an application that says nothing


@dataclass(frozen=True)
class Focus:
    """Where keystrokes go."""

    field: FieldKind = FieldKind.UNKNOWN
    identity: str = ""  # changes when the focus moves
    caret: Rect | None = None  # the caret, or else a field or window small enough to stand for it
