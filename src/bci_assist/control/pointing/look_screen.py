"""Defines the base class of the screens that are operated by looking at four patches, one for each direction."""

from dataclasses import replace

from bci_assist.control.context import ControlContext
from bci_assist.control.screens.base import HOME, Outcome, Screen, is_gesture
from bci_assist.stimuli.layouts import PointerLayout, view_beside
from bci_assist.values.geometry import Display, Rect
from bci_assist.values.intents import EyesOpened, Gesture, Intent
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import CloseUp, Scene, Target

STRENGTH_LEVELS = 10
REDUCTION = 2
NEAR_PX = 16


class EdgePatches:
    """Makes the scene of the four patches, with their gauges and close-ups, and keeps them off the pointer."""

    def __init__(self, context: ControlContext) -> None:
        self._context = context
        self._made_for: tuple[Display, bool] | None = None
        self._shifted: frozenset[str] = frozenset()

    def scene(self, t: float, magnified: int = 0) -> Scene:
        context, rules, pointer = self._context, self._context.rules, self._context.pointer
        # Nothing moves while the person is looking at it.
        if context.steering.at_rest or self._made_for is None:
            context.follow_pointer()
        if (context.display, context.leds) != self._made_for:
            self._made_for, self._shifted = (context.display, context.leds), frozenset()
            self._layout = PointerLayout(context.layout, context.edge_stimuli, context.display, rules.contrast)
            self._homes = {target.name: self._covered_by(target) for target in self._layout.targets(pointer)}
        if context.steering.at_rest and context.layout is PatchLayout.EDGES:
            self._shifted = frozenset(name for name, rect in self._homes.items() if rect.contains(pointer))
        targets = self._layout.targets(pointer, self._shifted)
        if estimate := context.steering.estimate:
            targets = tuple(
                replace(target, detected=detected, strength=round(strength * STRENGTH_LEVELS) / STRENGTH_LEVELS)
                for target, detected, strength in zip(targets, estimate.detected, estimate.strengths, strict=False)
            )
        views = []
        for rect in (view_beside(target, context.display) for target in targets if self._has_views):
            # An odd number of pixels, so that the pointer's is the middle one.
            width, height = (side // magnified | 1 if magnified else side * REDUCTION for side in rect[2:])
            views.append(CloseUp(rect, Rect(pointer.x - width // 2, pointer.y - height // 2, width, height), pointer))
        return Scene(targets, rules.contrast, clicked=context.clicks.shown(t), views=tuple(views))

    @property
    def _has_views(self) -> bool:
        return self._context.rules.views and self._context.layout is PatchLayout.EDGES

    def _covered_by(self, target: Target) -> Rect:
        beside = view_beside(target, self._context.display) if self._has_views else target.badge
        return target.rect.joined(beside).grown(round(NEAR_PX * self._context.display.scale))


DELIBERATE_S = 2.0  # false starts are shorter
LEFT_OVER_S = 2.0


class LookScreen(Screen):
    """A screen on which a look moves the pointer or repeats an action, and a held blink clicks."""

    at_edges = True

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._edges = EdgePatches(context)
        self._last_repeat = (-1.0, 0)

    @property
    def next_hold(self) -> str:
        return self.context.clicks.label

    def enter(self, t: float, invited: bool = False) -> None:
        self.context.steering.place(self.context.pointer)
        # The look that chose from the menu may still be reported, and must not move the pointer.
        self._ignore_looks_until = t + LEFT_OVER_S if invited and self.context.steering.heading else t
        self._looks_from = t
        self.steers = self._accepts_looks and self._moves_smoothly()

    @property
    def _accepts_looks(self) -> bool:
        return self._ignore_looks_until <= self._looks_from

    def handle(self, intent: Intent) -> list[Outcome]:
        if not (isinstance(intent, EyesOpened) and intent.gesture in (Gesture.HOLD, Gesture.LONG_CLOSURE)):
            return []
        self.context.steering.return_to(intent.onset)
        self.enter(intent.t)
        return self.on_hold(intent.t) if is_gesture(intent, Gesture.HOLD) else self.on_long_closure()

    def _moves_smoothly(self) -> bool:
        return True

    def on_hold(self, t: float) -> list[Outcome]:
        return [*self.context.clicks.click(t, self.context.pointer)]

    def on_long_closure(self) -> list[Outcome]:
        return [HOME]

    def advance(self, t: float) -> list[Outcome]:
        if not self._accepts_looks:
            self._looks_from = t
            self._ignore_looks_until = self._ignore_looks_until if self.context.steering.heading else t
        self.steers = self._accepts_looks and self._moves_smoothly()
        if self.context.steering.heading and t - self.context.steering.look_began > DELIBERATE_S:
            self.context.state.activity.note(t)
        return []

    def scene(self, t: float) -> Scene:
        return self._edges.scene(t)

    def _repeat(self, t: float, first_s: float, every_s: float) -> tuple[int, int] | None:
        """Returns the heading each time that a steady look is due to act again, like a key's auto-repeat."""
        steering = self.context.steering
        if not steering.heading or self.context.eyes.closed or not self._accepts_looks:
            return None
        began = max(steering.look_began, self._looks_from)
        due = int((t - began - first_s + every_s) // every_s)
        if due <= 0 or self._last_repeat == (began, due):
            return None
        self._last_repeat = began, due
        return steering.heading
