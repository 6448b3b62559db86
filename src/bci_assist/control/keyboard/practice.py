"""Implements the three typing tasks of Saravanakumar and Reddy (2020). Nothing typed reaches an application."""

import random
import statistics
from collections.abc import Sequence

from bci_assist.control.choosing.selection import CHOICE_SHOWN_S
from bci_assist.control.context import ControlContext
from bci_assist.control.keyboard.screen import OPENING_S, KeyboardRules, KeyPageScreen
from bci_assist.control.screens.base import GoTo, Outcome
from bci_assist.errors import UserError
from bci_assist.values.actions import Action, PracticeResult
from bci_assist.values.intents import EyesOpened, Gesture, HighlightShown, Intent, ReactionTime
from bci_assist.values.keys import GAP, Key, KeyboardLayout, KeyKind, Rows
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene, TargetMark

WORDS = ("banana", "mango", "cheese", "salt", "sweet", "lemon", "apple", "coffee", "papaya", "lime")
OFFSET_S = 10.0
RESTS_S = {"cue": 0.8, "free": 0.5, "words": 0.5}


class TypingPractice:
    """A `KeyHandler` that compares the chosen letters with those that the task asks for."""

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

    def mark_wrong(self) -> None:
        """Marks the last letter as wrong. In free spelling only the person knows that it was."""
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


SLOWEST_S, QUICKEST_S = 1.1, 0.1
MIN_ANSWERS = 10
# The screen stays this long, so that the last letter of free spelling can be marked as wrong too.
CLOSING_S = 3.0


class PracticeScreen(KeyPageScreen):
    """Times a typing task, and measures how soon after a highlight the person blinks."""

    def __init__(
        self, context: ControlContext, rules: KeyboardRules, layout: KeyboardLayout, task: str, seed: int
    ) -> None:
        self.practice = TypingPractice(task, layout, seed)
        super().__init__(context, rules, layout, self.practice)
        if self._sequences:
            self._pause_s = CHOICE_SHOWN_S + self.practice.rest_s
        self._began: float | None = None
        self._last_choice = 0.0
        self._wanted_lit: set[int] = set()
        self._wanted_shown = -SLOWEST_S
        self._delays: list[float] = []

    @property
    def _hold_marks_wrong(self) -> bool:
        return self.practice.task == "free" and not self.context.access.hold_chooses

    @property
    def next_hold(self) -> str:
        return "mark the last letter as wrong" if self._hold_marks_wrong else super().next_hold

    def enter(self, t: float, invited: bool = False) -> None:
        self._began = t + OFFSET_S if self._began is None else self._began
        self._offer(max(self._began, t + OPENING_S), invited=True)

    def scene(self, t: float) -> Scene:
        scene = self._selection.scene(t)
        if any(target.lit and target.name == self.practice.wanted for target in scene.targets):
            self._wanted_lit.add(scene.highlight)
        return scene

    def handle(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, HighlightShown) and intent.highlight in self._wanted_lit:
            self._wanted_shown = intent.t
        elif isinstance(intent, EyesOpened) and intent.gesture is Gesture.HOLD and self._hold_marks_wrong:
            self.practice.mark_wrong()
            self._selection.redraw(self._lay_out()[0])
            intent = EyesOpened(intent.t, intent.onset, intent.duration, None)
        elif isinstance(intent, EyesOpened) and QUICKEST_S < intent.onset - self._wanted_shown < SLOWEST_S:
            self._delays.append(intent.onset - self._wanted_shown)
        return super().handle(intent)

    def advance(self, t: float) -> list[Outcome]:
        if self.practice.finished:
            return [GoTo(ScreenName.POINTER)] if t > self._last_choice + CLOSING_S else []
        return super().advance(t)

    def leave(self) -> list[Action]:
        practice, count = self.practice, len(self.practice.right)
        seconds = max(0.0, self._last_choice + self._pause_s - (self._began or 0.0)) if count else 0.0
        choosing_s = self._sequences.count * self._sequences.seconds if self._sequences else None
        return [
            PracticeResult(
                task=practice.task,
                keys=len(practice.letters),
                selections=count,
                right=sum(practice.right),
                seconds=seconds,
                choosing_s=choosing_s or seconds - count * self._pause_s,
                finished=practice.finished,
                reaction=self._reaction_time(),
            )
        ]

    def _press(self, key: Key, t: float) -> list[Outcome]:
        self._last_choice = t
        return self.practice.press(key)

    def _reaction_time(self) -> ReactionTime | None:
        """Estimates the delay by median and MAD, since some of the blinks were spontaneous."""
        if len(self._delays) < MIN_ANSWERS or self.context.access.hold_chooses:
            return None
        mean = statistics.median(self._delays)
        jitter = 1.4826 * statistics.median(abs(delay - mean) for delay in self._delays)
        return ReactionTime(round(mean, 3), round(max(0.03, jitter), 3))
