"""Implements two pointing tasks: that of Wilson and Palaniappan 2011, and clicking small controls at random places."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bci_assist.simulation.behaviour.steering import Steerer
from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Point, Rect

TARGET_PX = 25
INSET_PX = 200
LONGEST_MOVE_S = 180.0


@dataclass(frozen=True)
class Move:
    seconds: float
    steps: int
    undesired: int  # steps that left the pointer further from the target on either axis
    arrived: bool


def corners(screen: Rect, backwards: bool) -> list[Point]:
    """Returns the paper's route from the lower left: right, up, left and down, or the same way back."""
    inner = screen.grown(-INSET_PX)
    tour = [(inner.x, inner.bottom), (inner.right, inner.bottom), (inner.right, inner.y), (inner.x, inner.y)]
    return [Point(*corner) for corner in [*tour, tour[0]][:: -1 if backwards else 1]]


def run_trial(world: VirtualWorld, backwards: bool = False) -> list[Move]:
    """Makes the paper's four moves. Each ends with the pointer at rest inside the target, as for a click."""
    world.desktop.position, *goals = corners(world.screen.screen, backwards)
    steerer = Steerer(world.person)
    return [_move(world, steerer, goal) for goal in goals]


def _move(world: VirtualWorld, steerer: Steerer, goal: Point) -> Move:
    world.person.begin(lambda _: steerer.reach(Rect.around(*goal, TARGET_PX, TARGET_PX)))
    began, steps, undesired = world.t, 0, 0
    while world.person.busy and world.t - began < LONGEST_MOVE_S:
        before = world.desktop.position
        world.frame()
        steps += 1
        undesired += any(abs(g - a) > abs(g - b) for g, a, b in zip(goal, world.desktop.position, before, strict=True))
    return Move(world.t - began, steps, undesired, not world.person.busy)


CONTROL_PX = 24
LONGEST_ATTEMPT_S = 120.0


@dataclass(frozen=True)
class Attempt:
    seconds: float
    wrong_clicks: int
    clicked: bool


def scatter(screen: Rect, count: int, random: np.random.Generator) -> list[Rect]:
    """Returns controls at random places, none of which touches another."""
    controls: list[Rect] = []
    while len(controls) < count:
        x, y = (int(random.integers(side - CONTROL_PX)) for side in screen[2:])
        if not any(map(Rect(screen.x + x, screen.y + y, CONTROL_PX, CONTROL_PX).grown(2).overlap, controls)):
            controls.append(Rect(screen.x + x, screen.y + y, CONTROL_PX, CONTROL_PX))
    return controls


def attempt(world: VirtualWorld, controls: list[Rect], click: Callable[[Person, Rect], Script]) -> Attempt:
    """Times the person from the controls' appearance to a click on the first of them."""
    desktop, goal, began = world.desktop, controls[0], world.t
    desktop.on_screen = UiSnapshot(tuple(Widget(PointerContext.BUTTON, rect) for rect in controls))
    desktop.clicks.clear()

    def keep_trying(person: Person) -> Script:
        while True:
            yield person.reaction()
            yield from click(person, goal)

    world.person.begin(keep_trying)
    while (
        not (right := any(goal.contains(point) for _, point in desktop.clicks)) and world.t - began < LONGEST_ATTEMPT_S
    ):
        world.frame()
    return Attempt(world.t - began, len(desktop.clicks) - right, right)
