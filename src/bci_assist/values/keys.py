"""An on-screen keyboard's layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class KeyKind(StrEnum):
    TEXT = "text"
    STROKE = "stroke"  # a named key or a shortcut
    MODIFIER = "modifier"
    PAGE = "page"
    WORD = "word"
    PHRASE = "phrase"
    COMMAND = "command"
    GAP = "gap"


COMMANDS = ("undo", "speak", "clear", "voice-only", "private", "keep-phrase", "move", "close")


@dataclass(frozen=True)
class Key:
    name: str
    label: str
    kind: KeyKind
    value: str = ""  # the text, key, modifier, page or command
    modifiers: tuple[str, ...] = ()


GAP = Key("gap", "", KeyKind.GAP)
Rows = tuple[tuple[Key, ...], ...]


@dataclass(frozen=True)
class KeyPage:
    rows: Rows
    stay: bool = False  # otherwise the first page comes back after one key


@dataclass(frozen=True)
class KeyboardLayout:
    pages: Mapping[str, KeyPage]
    language: str = "en"
    phrases: tuple[str, ...] = ()
    tight: str = ".,?!:;"  # marks that take the place of the space after a predicted word
    # Each key's flicker, by name. A layout that has them works as Saravanakumar and Reddy's keyboard.
    frequencies: Mapping[str, float] = field(default_factory=dict)

    @property
    def first_page(self) -> str:
        return next(iter(self.pages))
