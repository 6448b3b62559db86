"""Shows a keyboard layout, and passes the keys that the person chooses to a handler."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from bci_assist.control.choosing.protocol import Choice
from bci_assist.control.choosing.selection import CHOICE_SHOWN_S, TargetSelection
from bci_assist.control.choosing.sequence import SequenceChooser
from bci_assist.control.context import ControlContext
from bci_assist.control.keyboard.composer import Composer
from bci_assist.control.keyboard.key_priors import LanguageModel
from bci_assist.control.keyboard.placement import KeyboardPlacement
from bci_assist.control.keyboard.text_edits import is_irreversible
from bci_assist.control.screens.base import HOME, Outcome, Screen, is_gesture
from bci_assist.stimuli.key_grid import key_grid
from bci_assist.values.actions import Action
from bci_assist.values.intents import Gesture, Intent, ReactionTime
from bci_assist.values.keys import Key, KeyboardLayout, KeyKind, Rows
from bci_assist.values.scene import Panel, Scene, TargetMark
from bci_assist.values.stimulus import Stimulus

SHARE_OF_SCREEN = 0.495
PAPERS_SHARE_OF_SCREEN = 1.0  # the paper's keyboard had a monitor to itself
PAPERS_REST_S = 0.5
OPENING_S = 1.0


class KeyHandler(Protocol):
    """What acts on the keys: the composer of real text, or a practice task."""

    @property
    def secret(self) -> bool:
        """Whether nothing on the screen may tell which key was chosen."""

    def rows(self) -> Rows:
        """Returns the keys to show now."""

    def chances(self, keys: Sequence[Key]) -> list[float]:
        """Returns each key's prior weight."""

    def mark(self, key: Key) -> TargetMark:
        """Returns the state that the key's colour shows."""

    def strip(self) -> tuple[str, str]:
        """Returns the text above the keys, and the note beside it."""

    def press(self, key: Key) -> list[Outcome]:
        """Acts on a chosen key."""


@dataclass(frozen=True)
class KeyboardRules:
    """The pause after each key, in seconds, and the person's own phrases."""

    pause_s: float = 0.7
    phrases: tuple[str, ...] = ()


class KeyPageScreen(Screen):
    """Lays out a handler's keys, and runs the access method over them."""

    offers_choices = True

    def __init__(
        self, context: ControlContext, rules: KeyboardRules, layout: KeyboardLayout, handler: KeyHandler
    ) -> None:
        super().__init__(context)
        self._layout, self._handler, self._rules = layout, handler, rules
        self._placement = KeyboardPlacement()
        self._keys: list[Key] = []
        self._use_chooser()

    def _use_chooser(self) -> None:
        context, layout, rules = self.context, self._layout, self._rules
        self._made_for = context.access.chooser
        # In blink-only access nothing flickers, whatever the layout asks for.
        frequencies = layout.frequencies.values() if context.access.stimuli else ()
        self.synchrony_at = self._layout_hz = tuple(sorted(set(frequencies)))
        self._sequences = SequenceChooser(context.reaction or ReactionTime()) if self._layout_hz else None
        self._selection = TargetSelection(self._sequences or context.access.chooser)
        self._share = PAPERS_SHARE_OF_SCREEN if self._layout_hz else SHARE_OF_SCREEN
        self._pause_s = CHOICE_SHOWN_S + PAPERS_REST_S if self._layout_hz else rules.pause_s

    @property
    def next_hold(self) -> str:
        return "nothing" if self._layout_hz else self.context.access.hold_on_keys

    def enter(self, t: float, invited: bool = False) -> None:
        self._offer(t + OPENING_S, invited)

    def handle(self, intent: Intent) -> list[Outcome]:
        self._selection.chooser.handle(intent)
        return [HOME] if is_gesture(intent, Gesture.LONG_CLOSURE) else []

    def advance(self, t: float) -> list[Outcome]:
        if (index := self._selection.chooser.decide(t)) is None:
            return []
        self.context.state.activity.note(t)
        if not self._handler.secret:
            self._selection.show_choice(index, t)
        outcomes = self._press(self._keys[index], t)
        self._offer(t + self._pause_s)
        return outcomes

    def scene(self, t: float) -> Scene:
        return self._selection.scene(t)

    def _press(self, key: Key, t: float) -> list[Outcome]:
        return self._handler.press(key)

    def _offer(self, begin: float, invited: bool = False) -> None:
        scene, choices = self._lay_out()
        chances = self._handler.chances(self._keys)
        choices = [replace(choice, chance=chance) for choice, chance in zip(choices, chances, strict=True)]
        self._selection.offer(scene, choices, begin, invited)

    def _lay_out(self) -> tuple[Scene, list[Choice]]:
        rows, access, display = self._handler.rows(), self.context.access, self.context.display
        area, strip = self._placement.areas(display, self._share)
        places = key_grid(area, tuple(map(len, rows)), display, self.context.rules.contrast, bool(self._layout_hz))
        self._keys, targets, choices = [], [], []
        for key, place in zip((key for row in rows for key in row), places, strict=True):
            if key.kind is KeyKind.GAP:
                continue
            hz = self._layout.frequencies[key.name] if self._layout_hz else None
            index = self._layout_hz.index(hz) if hz else place.stimulus(len(access.stimuli))
            self._keys.append(key)
            choices.append(Choice(index, high_risk=is_irreversible(key), row=place.row))
            stimulus = Stimulus.periodic(hz, square=True) if hz else access.stimulus_for(index)
            target = place.target(key.name, stimulus, key.label, self._mark(key))
            targets.append(replace(target, label=key.label.upper(), checkered=True) if self._layout_hz else target)
        panels = (Panel(area), Panel(strip, *self._handler.strip()))
        return Scene(tuple(targets), self.context.rules.contrast, panels=panels), choices

    def _mark(self, key: Key) -> TargetMark:
        return self._handler.mark(key)


class KeyboardScreen(KeyPageScreen):
    """The keyboard that types into the focused application, and keeps clear of its caret."""

    def __init__(
        self, context: ControlContext, rules: KeyboardRules, layout: KeyboardLayout, language: LanguageModel | None
    ) -> None:
        self._composer = Composer(layout, language, rules.phrases)
        super().__init__(context, rules, layout, self._composer)

    def enter(self, t: float, invited: bool = False) -> None:
        if self._made_for is not self.context.access.chooser:
            self._use_chooser()
        self._pending: list[Outcome] = [*(self._follow_focus() or ())]
        self._avoid_caret()
        super().enter(t, invited)

    def advance(self, t: float) -> list[Outcome]:
        learning, pending = self._follow_focus(), self._pending
        if self._avoid_caret() or learning is not None:
            self._offer(t + OPENING_S)
        self._pending = []
        return [*pending, *(learning or ()), *super().advance(t)]

    def _follow_focus(self) -> list[Action] | None:
        """Tells the composer of the focus. A hand on the mouse counts as a change: it may move the caret."""
        focus, hand_uses = self.context.focus, self.context.state.activity.hand_uses
        return self._composer.follow(replace(focus, identity=f"{focus.identity} {hand_uses}"))

    def _avoid_caret(self) -> bool:
        return self._placement.avoid(self.context.focus.caret, self.context.pointer, self.context.display, self._share)

    def leave(self) -> list[Action]:
        return self._composer.leave()

    def _press(self, key: Key, t: float) -> list[Outcome]:
        if key.kind is KeyKind.COMMAND and key.value == "move":
            self._placement.flip()
        return self._composer.press(key)

    def _mark(self, key: Key) -> TargetMark:
        return self._composer.mark(key) or (TargetMark.READY if self._layout_hz else TargetMark.NONE)
