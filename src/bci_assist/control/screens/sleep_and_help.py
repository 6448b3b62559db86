"""Implements sleep and the call for help. Neither flickers, and ordinary blinking cannot end either."""

import math
from dataclasses import replace

from bci_assist.control.choosing.protocol import Choice
from bci_assist.control.choosing.scanning import FIRST_STEP, ScanningChooser
from bci_assist.control.choosing.selection import TargetSelection
from bci_assist.control.context import ControlContext
from bci_assist.control.screens.base import HOME, POINTER_BY_LOOKS, SLEEP, GoTo, Outcome, Screen, is_gesture
from bci_assist.stimuli.key_grid import key_grid
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Gesture, Intent
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Panel, Scene

# Someone who is dozing off closes their eyes again sooner than this, or for too long.
EYES_OPEN_S = 0.7
MIN_STEP_S = 2.5
OPTION_PX = (280, 110)
BANNER_SHARE = 0.2
ALERT_MESSAGE = "Please come: eye control is lost"


class TwoStepScreen(Screen):
    """A screen that is left in two steps: a long closure shows the options, and a held blink takes the lit one."""

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._step_s = max(MIN_STEP_S, context.rules.scan_s)
        self._selection = TargetSelection(ScanningChooser(self._step_s))
        self._options: dict[str, tuple[str, GoTo]] = {}
        self._asking_until = -math.inf

    def options(self, t: float) -> dict[str, tuple[str, GoTo]]:
        raise NotImplementedError

    def backdrop(self) -> Scene:
        raise NotImplementedError

    @property
    def next_hold(self) -> str:
        return "choose what is lit" if self._options else "nothing"

    def enter(self, t: float, invited: bool = False) -> None:
        self._options = {}

    def handle(self, intent: Intent) -> list[Outcome]:
        if self._options:
            self._selection.chooser.handle(intent)
        if is_gesture(intent, Gesture.LONG_CLOSURE):
            self._ask(intent.t)
        elif is_gesture(intent, Gesture.REST):
            self._options = {}
        return []

    def advance(self, t: float) -> list[Outcome]:
        if self._options and (index := self._selection.chooser.decide(t)) is not None:
            return [list(self._options.values())[index][1]]
        if t > self._asking_until and not self.context.eyes.closed:
            self._options = {}
        return []

    def scene(self, t: float) -> Scene:
        return self._selection.scene(min(t, self._asking_until)) if self._options else self.backdrop()

    def _ask(self, t: float) -> None:
        self._options, display = self.options(t), self.context.display
        width, height = (round(side * display.scale) for side in OPTION_PX)
        area = Rect.around(*display.screen.centre, width * len(self._options), height)
        places = key_grid(area, (len(self._options),), display, 0.0, False)
        placed = zip(self._options.items(), places, strict=True)
        targets = tuple(place.target(name, None, label) for (name, (label, _)), place in placed)
        scene = replace(self.backdrop(), targets=targets, notice="Hold a blink while your choice is blue")
        self._selection.offer(scene, [Choice(0)] * len(targets), t + EYES_OPEN_S)
        self._asking_until = t + EYES_OPEN_S + self._step_s * (len(targets) - 1 + FIRST_STEP) - 0.01


class SleepScreen(TwoStepScreen):
    """Ignores everything but the steps that wake eye control or call for help."""

    def options(self, t: float) -> dict[str, tuple[str, GoTo]]:
        wake = {"wake": ("Wake", POINTER_BY_LOOKS)} if t >= self.context.state.sleep.wakes_from else {}
        return wake | {"help": ("Call for help", GoTo(ScreenName.HELP))}

    def backdrop(self) -> Scene:
        seconds = math.ceil(self.context.rules.gestures.long_closure + 0.5)
        return Scene(notice=f"Asleep. To wake or call for help, close your eyes for {seconds} s")


class HelpScreen(TwoStepScreen):
    """The call for help. It is the person's own, or an alert that eye control raises on their behalf."""

    def advance(self, t: float) -> list[Outcome]:
        outcomes = super().advance(t)
        return [SLEEP] if outcomes == [HOME] and self.context.state.sleep.asleep else outcomes

    def options(self, t: float) -> dict[str, tuple[str, GoTo]]:
        # Someone in distress may close their eyes again and again, which must not end the call.
        return {"keep-calling": ("Keep calling", GoTo(ScreenName.HELP)), "cancel": ("Cancel the call", HOME)}

    def backdrop(self) -> Scene:
        screen = self.context.display.screen
        height = round(BANNER_SHARE * screen.height)
        alert = self.context.state.alert
        message = ALERT_MESSAGE if alert else self.context.rules.help_message
        banner = Panel(Rect(screen.x, screen.y + height, screen.width, height), message, prominent=True)
        if alert:
            return Scene(panels=(banner,), notice=f"{alert} Moving the mouse ends this alert.", warning=True)
        return Scene(panels=(banner,), notice="Calling for help. Moving the mouse ends the call")
