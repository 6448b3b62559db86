"""The three tasks of Saravanakumar and Reddy (2020). Nothing that is chosen here reaches an application."""

import random
from collections.abc import Sequence

from bci_assist.control.screens.base import Outcome
from bci_assist.errors import UserError
from bci_assist.values.keys import GAP, Key, KeyboardLayout, KeyKind, Rows
from bci_assist.values.scene import TargetMark

WORDS = ("banana", "mango", "cheese", "salt", "sweet", "lemon", "apple", "coffee", "papaya", "lime")
OFFSET_S = 10.0
RESTS_S = {"cue": 0.8, "free": 0.5, "words": 0.5}


class Practice:
    secret = False

    def __init__(self, task: str, layout: KeyboardLayout, seed: int = 0) -> None:
        if task not in RESTS_S:
            raise UserError(f"There is no practice task called {task}. Choose from: {', '.join(RESTS_S)}.")
        self.task, self.rest_s = task, RESTS_S[task]
        self._rows = tuple(
            tuple(key if key.kind is KeyKind.TEXT and key.value.isalpha() else GAP for key in row)
            for row in layout.pages[layout.first_page].rows
        )
        self.letters = [key.value for row in self._rows for key in row if key is not GAP]
        self._goal = "".join(WORDS if task == "words" else random.Random(seed).sample(self.letters, len(self.letters)))
        if missing := sorted(set(self._goal or "ab") - set(self.letters)):
            raise UserError(f"This layout's first page lacks {', '.join(missing)}. Practise with --layout paper.")
        self.typed = ""
        self.right: list[bool] = []

    @property
    def finished(self) -> bool:
        return len(self.typed) == len(self._goal)

    @property
    def wanted(self) -> str | None:
        return None if self.finished or self.task == "free" else self._goal[len(self.typed)]

    def disown(self) -> None:
        """In free spelling only the person knows that a letter was wrong."""
        if self.task == "free" and self.right:
            self.right[-1] = False

    def rows(self) -> Rows:
        return self._rows

    def chances(self, keys: Sequence[Key]) -> list[float]:
        return [1.0] * len(keys)

    def mark(self, key: Key) -> TargetMark:
        return TargetMark.READY if self.task != "cue" or key.value == self.wanted else TargetMark.NONE

    def strip(self) -> tuple[str, str]:
        typed = "".join(c.upper() if right else f"({c})" for c, right in zip(self.typed, self.right, strict=True))
        progress = f"{len(self.typed)} of {len(self._goal)}"
        if self.task == "free":
            return typed, f"Type any letters. Hold a blink after a wrong one.  {progress}"
        if self.task == "cue" or self.finished:
            return typed, f"Look at the green key, and blink when it turns blue.  {progress}"
        return f"{typed}    Type {self._word_at(len(self.typed))}", progress

    def press(self, key: Key) -> list[Outcome]:
        self.right.append(self.wanted in (None, key.value))
        self.typed += key.value
        return []

    def _word_at(self, index: int) -> str:
        for word in WORDS:
            if index < len(word):
                break
            index -= len(word)
        return f"{word[:index].upper()}[{word[index].upper()}]{word[index + 1 :].upper()}"
