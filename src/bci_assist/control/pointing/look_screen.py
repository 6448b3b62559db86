"""The four stimuli as the person sees them: with their gauges and views, and out of the pointer's way."""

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
    def __init__(self, context: ControlContext) -> None:
        self._context = context
        self._made_for: tuple[Display, bool] | None = None
        self._aside: frozenset[str] = frozenset()

    def scene(self, t: float, magnified: int = 0) -> Scene:
        context, rules, pointer = self._context, self._context.rules, self._context.pointer
        # Nothing moves while the person is looking at it.
        if context.steering.at_rest or self._made_for is None:
            context.follow_pointer()
        if (context.display, context.leds) != self._made_for:
            self._made_for, self._aside = (context.display, context.leds), frozenset()
            self._layout = PointerLayout(context.layout, context.edge_stimuli, context.display, rules.contrast)
            self._homes = {target.name: self._covered_by(target) for target in self._layout.targets(pointer)}
        if context.steering.at_rest and context.layout is PatchLayout.EDGES:
            self._aside = frozenset(name for name, rect in self._homes.items() if rect.contains(pointer))
        targets = self._layout.targets(pointer, self._aside)
        if estimate := context.steering.estimate:
            targets = tuple(
                replace(target, detected=detected, strength=round(strength * STRENGTH_LEVELS) / STRENGTH_LEVELS)
                for target, detected, strength in zip(targets, estimate.detected, estimate.strengths, strict=False)
            )
        views = []
        for rect in (view_beside(target, context.display) for target in targets if self._has_views):
            # An odd number of pixels, so that the pointer's is the middle one.
            size = (side // magnified | 1 if magnified else side * REDUCTION for side in rect[2:])
            width, height = size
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
    at_edges = True

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._edges = EdgePatches(context)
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

    def handle(self, intent: Intent) -> list[Outcome]:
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
