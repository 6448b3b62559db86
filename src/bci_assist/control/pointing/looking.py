"""What the screens that are worked by looking at four stimuli have in common."""

from bci_assist.control.context import ControlContext
from bci_assist.control.pointing.edges import Edges
from bci_assist.control.screens.base import HOME, Outcome, Screen, is_gesture
from bci_assist.values.intents import EyesOpened, Gesture, Intent
from bci_assist.values.scene import Scene

DELIBERATE_S = 2.0  # false starts are shorter
LEFT_OVER_S = 2.0


class LookScreen(Screen):
    at_edges = True

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._edges = Edges(context)
        self._beats = (-1.0, 0)

    @property
    def next_hold(self) -> str:
        return self.context.clicks.words

    def enter(self, t: float, invited: bool = False) -> None:
        self.context.steering.place(self.context.pointer)
        # A look that chose from the menu may still be being reported, and is no wish to move.
        self._deaf_until = t + LEFT_OVER_S if invited and self.context.steering.heading else t
        self._heeded_from = t
        self.steers = self._heeds and self._glides()

    @property
    def _heeds(self) -> bool:
        return self._deaf_until <= self._heeded_from

    def notice(self, intent: Intent) -> list[Outcome]:
        if not (isinstance(intent, EyesOpened) and intent.gesture in (Gesture.HOLD, Gesture.LONG_CLOSURE)):
            return []
        self.context.steering.return_to(intent.onset)
        self.enter(intent.t)
        return self.held(intent.t) if is_gesture(intent, Gesture.HOLD) else self.closed_long()

    def _glides(self) -> bool:
        return True

    def held(self, t: float) -> list[Outcome]:
        return [*self.context.clicks.click(t, self.context.pointer)]

    def closed_long(self) -> list[Outcome]:
        return [HOME]

    def advance(self, t: float) -> list[Outcome]:
        if not self._heeds:
            self._heeded_from, self._deaf_until = t, self._deaf_until if self.context.steering.heading else t
        self.steers = self._heeds and self._glides()
        if self.context.steering.heading and t - self.context.steering.look_began > DELIBERATE_S:
            self.context.state.activity.note(t)
        return []

    def scene(self, t: float) -> Scene:
        return self._edges.scene(t)

    def _beat(self, t: float, first_s: float, every_s: float) -> tuple[int, int] | None:
        """The heading, each time that a steady look is due to act again."""
        steering = self.context.steering
        if not steering.heading or self.context.eyes.closed or not self._heeds:
            return None
        began = max(steering.look_began, self._heeded_from)
        due = int((t - began - first_s + every_s) // every_s)
        if due <= 0 or self._beats == (began, due):
            return None
        self._beats = began, due
        return steering.heading
