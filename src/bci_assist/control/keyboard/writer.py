"""What stands behind the keys: the text being typed, or a practice task."""

from collections.abc import Collection, Sequence
from typing import Protocol

from bci_assist.control.screens.base import Outcome
from bci_assist.values.keys import Key, Rows
from bci_assist.values.scene import TargetMark


class Language(Protocol):
    def words(self, text: str, count: int) -> list[tuple[str, float]]: ...

    def next_characters(self, text: str, without: Collection[str] = ()) -> dict[str, float]: ...


class Writer(Protocol):
    @property
    def secret(self) -> bool:
        """Nothing on the screen may tell which key was chosen."""

    def rows(self) -> Rows: ...

    def chances(self, keys: Sequence[Key]) -> list[float]: ...

    def mark(self, key: Key) -> TargetMark: ...

    def strip(self) -> tuple[str, str]:
        """The text above the keys, and the remark beside it."""

    def press(self, key: Key) -> list[Outcome]: ...
