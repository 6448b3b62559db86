"""The four stimuli as the person sees them: with their gauges and views, and out of the pointer's way."""

from dataclasses import replace

from bci_assist.control.context import Desk
from bci_assist.stimuli.layouts import PointerLayout, view_beside
from bci_assist.values.geometry import Display, Rect
from bci_assist.values.options import Layout
from bci_assist.values.scene import Scene, Target, View

STRENGTH_LEVELS = 10
REDUCTION = 2
NEAR_PX = 16


class Edges:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._made_for: tuple[Display, bool] | None = None
        self._aside: frozenset[str] = frozenset()

    def scene(self, t: float, magnified: int = 0) -> Scene:
        desk, rules, pointer = self._desk, self._desk.rules, self._desk.pointer
        # Nothing moves while the person is looking at it.
        if desk.steering.at_rest or self._made_for is None:
            desk.follow_pointer()
        if (desk.display, desk.leds) != self._made_for:
            self._made_for, self._aside = (desk.display, desk.leds), frozenset()
            self._layout = PointerLayout(desk.layout, desk.edge_stimuli, desk.display, rules.contrast)
            self._homes = {target.name: self._covered_by(target) for target in self._layout.targets(pointer)}
        if desk.steering.at_rest and desk.layout is Layout.EDGES:
            self._aside = frozenset(name for name, rect in self._homes.items() if rect.contains(pointer))
        targets = self._layout.targets(pointer, self._aside)
        if reading := desk.steering.reading:
            targets = tuple(
                replace(target, detected=detected, strength=round(strength * STRENGTH_LEVELS) / STRENGTH_LEVELS)
                for target, detected, strength in zip(targets, reading.detected, reading.strengths, strict=False)
            )
        views = []
        for rect in (view_beside(target, desk.display) for target in targets if self._has_views):
            # An odd number of pixels, so that the pointer's is the middle one.
            size = (side // magnified | 1 if magnified else side * REDUCTION for side in rect[2:])
            width, height = size
            views.append(View(rect, Rect(pointer.x - width // 2, pointer.y - height // 2, width, height), pointer))
        return Scene(targets, rules.contrast, clicked=desk.clicks.shown(t), views=tuple(views))

    @property
    def _has_views(self) -> bool:
        return self._desk.rules.views and self._desk.layout is Layout.EDGES

    def _covered_by(self, target: Target) -> Rect:
        beside = view_beside(target, self._desk.display) if self._has_views else target.badge
        return target.rect.joined(beside).grown(round(NEAR_PX * self._desk.display.scale))
