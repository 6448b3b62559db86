"""Defines the base class of the screens on which the person chooses one of several labelled targets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bci_assist.control.choosing.protocol import Choice
from bci_assist.control.choosing.selection import TargetSelection
from bci_assist.control.context import ControlContext
from bci_assist.control.screens.base import HOME, Outcome, Screen, is_gesture
from bci_assist.stimuli.key_grid import KeyPlace, key_grid
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Gesture, Intent
from bci_assist.values.scene import Panel, Scene, TargetMark

OPENING_S = 0.6
CELL_PX = (200, 128)
HEADING_PX = 40


@dataclass(frozen=True)
class Option:
    """One thing to choose. `chance` is its prior weight, and `on` marks it as the current setting."""

    name: str
    label: str
    chance: float = 1.0
    high_risk: bool = False
    on: bool = False


class OptionsScreen(Screen):
    """Runs the access method over the options that a subclass offers, and calls `on_choice` with the result."""

    offers_choices = True

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._selection = TargetSelection(context.access.chooser)
        self._options: Sequence[Option] = ()
        self._offered_at = 0.0

    @property
    def next_hold(self) -> str:
        return self.context.access.hold_on_options

    def on_choice(self, option: Option, t: float) -> list[Outcome]:
        raise NotImplementedError

    def on_timeout(self, t: float) -> list[Outcome]:
        """Is called when nothing has been chosen for a long time."""
        return [HOME]

    def handle(self, intent: Intent) -> list[Outcome]:
        self._selection.chooser.handle(intent)
        return [HOME] if is_gesture(intent, Gesture.LONG_CLOSURE) else []

    def advance(self, t: float) -> list[Outcome]:
        if (index := self._selection.chooser.decide(t)) is None:
            is_overdue = t - self._offered_at > self.context.access.timeout_s
            return self.on_timeout(t) if is_overdue and not self.context.eyes.closed else []
        self.context.state.activity.note(t)
        self._selection.show_choice(index, t)
        return self.on_choice(self._options[index], t)

    def scene(self, t: float) -> Scene:
        return self._selection.scene(t)

    def offer(
        self, options: Sequence[Option], places: Sequence[KeyPlace], scene: Scene, t: float, invited: bool
    ) -> None:
        """Offers each option at its place. `scene` holds everything but the targets."""
        access, choices, targets = self.context.access, [], []
        for option, place in zip(options, places, strict=True):
            index = place.stimulus(len(access.stimuli))
            choices.append(Choice(index, option.chance, option.high_risk, place.row))
            mark = TargetMark.ON if option.on else TargetMark.NONE
            targets.append(place.target(option.name, access.stimulus_for(index), option.label, mark))
        self._options, self._offered_at = options, t
        scene = replace(scene, targets=tuple(targets), contrast=self.context.rules.contrast)
        self._selection.offer(scene, choices, t + OPENING_S, invited)

    def offer_rows(self, heading: str, rows: Sequence[Sequence[Option]], t: float, invited: bool) -> None:
        """Offers the options in a panel, in the half of the screen that the pointer is not in."""
        display = self.context.display
        screen, strip = display.safe_area, round(HEADING_PX * display.scale)
        width = min(screen.width, round(CELL_PX[0] * display.scale) * max(3, *map(len, rows)))
        height = min(screen.height // 2 - strip, round(CELL_PX[1] * display.scale) * len(rows))
        top = screen.centre.y - height - strip if self.context.pointer.y > screen.centre.y else screen.centre.y + 1
        area = Rect(screen.centre.x - width // 2, top + strip - 1, width, height)
        places = key_grid(area, tuple(map(len, rows)), display, self.context.rules.contrast, False)
        panels = (Panel(area), Panel(Rect(area.x, area.y - strip, width, strip), heading, "Long closure: back"))
        self.offer([option for row in rows for option in row], places, Scene(panels=panels), t, invited)
