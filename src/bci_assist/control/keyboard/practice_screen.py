"""A practice task on the keyboard, timed, which also measures how soon the person blinks."""

import statistics

from bci_assist.control.choosing.selection import CHOICE_SHOWN_S
from bci_assist.control.context import ControlContext
from bci_assist.control.keyboard.practice import OFFSET_S, Practice
from bci_assist.control.keyboard.screen import OPENING_S, KeyboardRules, Keys
from bci_assist.control.screens.base import Go, Outcome
from bci_assist.values.actions import Action, PracticeResult
from bci_assist.values.intents import EyesOpened, Gesture, HighlightShown, Intent, ReactionTime
from bci_assist.values.keys import Key, KeyboardLayout
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene

SLOWEST_S, QUICKEST_S = 1.1, 0.1
FEWEST_ANSWERS = 10
# The last letter of free spelling can be disowned too.
CLOSING_S = 3.0


class PracticeScreen(Keys):
    def __init__(
        self, context: ControlContext, rules: KeyboardRules, layout: KeyboardLayout, task: str, seed: int
    ) -> None:
        self.practice = Practice(task, layout, seed)
        super().__init__(context, rules, layout, self.practice)
        if self._sequences:
            self._pause_s = CHOICE_SHOWN_S + self.practice.rest_s
        self._began: float | None = None
        self._last_choice = 0.0
        self._wanted_lit: set[int] = set()
        self._wanted_shown = -SLOWEST_S
        self._delays: list[float] = []

    @property
    def _hold_disowns(self) -> bool:
        return self.practice.task == "free" and not self.context.access.hold_chooses

    @property
    def next_hold(self) -> str:
        return "mark the last letter as wrong" if self._hold_disowns else super().next_hold

    def enter(self, t: float, invited: bool = False) -> None:
        self._began = t + OFFSET_S if self._began is None else self._began
        self._offer(max(self._began, t + OPENING_S), invited=True)

    def scene(self, t: float) -> Scene:
        scene = self._board.scene(t)
        if any(target.lit and target.name == self.practice.wanted for target in scene.targets):
            self._wanted_lit.add(scene.highlight)
        return scene

    def notice(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, HighlightShown) and intent.highlight in self._wanted_lit:
            self._wanted_shown = intent.t
        elif isinstance(intent, EyesOpened) and intent.gesture is Gesture.HOLD and self._hold_disowns:
            self.practice.disown()
            self._board.redraw(self._lay_out()[0])
            intent = EyesOpened(intent.t, intent.onset, intent.duration, None)
        elif isinstance(intent, EyesOpened) and QUICKEST_S < intent.onset - self._wanted_shown < SLOWEST_S:
            self._delays.append(intent.onset - self._wanted_shown)
        return super().notice(intent)

    def advance(self, t: float) -> list[Outcome]:
        if self.practice.finished:
            return [Go(ScreenName.POINTER)] if t > self._last_choice + CLOSING_S else []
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
        """By medians, since some of the blinks were ordinary ones."""
        if len(self._delays) < FEWEST_ANSWERS or self.context.access.hold_chooses:
            return None
        mean = statistics.median(self._delays)
        jitter = 1.4826 * statistics.median(abs(delay - mean) for delay in self._delays)
        return ReactionTime(round(mean, 3), round(max(0.03, jitter), 3))
