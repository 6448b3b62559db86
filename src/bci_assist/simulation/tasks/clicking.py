"""Clicking small controls at random places."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Rect

CONTROL_PX = 24
LONGEST_S = 120.0


@dataclass(frozen=True)
class Attempt:
    seconds: float
    wrong_clicks: int
    clicked: bool


def scatter(screen: Rect, count: int, random: np.random.Generator) -> list[Rect]:
    controls: list[Rect] = []
    while len(controls) < count:
        x, y = (int(random.integers(side - CONTROL_PX)) for side in screen[2:])
        if not any(map(Rect(screen.x + x, screen.y + y, CONTROL_PX, CONTROL_PX).grown(2).overlap, controls)):
            controls.append(Rect(screen.x + x, screen.y + y, CONTROL_PX, CONTROL_PX))
    return controls


def attempt(world: VirtualWorld, controls: list[Rect], click: Callable[[Person, Rect], Script]) -> Attempt:
    """From the controls' appearing to a click on the first of them."""
    desktop, goal, began = world.desktop, controls[0], world.t
    desktop.on_screen = UiSnapshot(tuple(Widget(PointerContext.BUTTON, rect) for rect in controls))
    desktop.clicks.clear()

    def keep_trying(person: Person) -> Script:
        while True:
            yield person.reaction()
            yield from click(person, goal)

    world.person.begin(keep_trying)
    while not (right := any(goal.contains(point) for _, point in desktop.clicks)) and world.t - began < LONGEST_S:
        world.frame()
    return Attempt(world.t - began, len(desktop.clicks) - right, right)
