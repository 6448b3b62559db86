"""Defines keys, and the layouts of the on-screen keyboard."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

MODIFIERS = ("shift", "ctrl", "alt", "super")
NAMED_KEYS = (
    *("space", "backspace", "enter", "tab", "esc", "delete", "insert", "menu", "super"),
    *("up", "down", "left", "right", "home", "end", "page-up", "page-down"),
    *(f"f{number}" for number in range(1, 13)),
)


class KeyKind(StrEnum):
    """What a key of the on-screen keyboard does when it is chosen."""

    TEXT = "text"
    STROKE = "stroke"  # a named key or a shortcut
    MODIFIER = "modifier"
    PAGE = "page"  # turns to another page
    WORD = "word"  # a slot for a predicted word
    PHRASE = "phrase"  # a slot for a ready-made phrase
    COMMAND = "command"
    GAP = "gap"


COMMANDS = ("undo", "speak", "clear", "voice-only", "private", "keep-phrase", "move", "close")


@dataclass(frozen=True)
class Key:
    """One key of the on-screen keyboard."""

    name: str
    label: str
    kind: KeyKind
    value: str = ""  # the text, key, modifier, page or command
    modifiers: tuple[str, ...] = ()


GAP = Key("gap", "", KeyKind.GAP)
Rows = tuple[tuple[Key, ...], ...]


@dataclass(frozen=True)
class KeyPage:
    """The keys of a layout that are on the screen together."""

    rows: Rows
    stay: bool = False  # otherwise the first page comes back after one key


@dataclass(frozen=True)
class KeyboardLayout:
    """The pages of an on-screen keyboard, as a layout file describes them."""

    pages: Mapping[str, KeyPage]
    language: str = "en"
    phrases: tuple[str, ...] = ()
    tight: str = ".,?!:;"  # punctuation that replaces the space after a predicted word
    # Each key's frequency, by name. A layout that has them works like Saravanakumar and Reddy's keyboard.
    frequencies: Mapping[str, float] = field(default_factory=dict)

    @property
    def first_page(self) -> str:
        return next(iter(self.pages))
