"""Makes the simulated person steer the pointer. One strategy serves every decoder and mode."""

from collections import deque

from bci_assist.simulation.person.eyes import OPENING_S
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.geometry import DIRECTIONS, Point, Rect

GLANCE_S = 1 / 30
HOLD_S = 0.9
STILL_S = 0.6
STILL_PX = 2
LONGEST_SETTLING_S = 4.5
# When a look does nothing for this long, people blink, look away and try again.
PATIENCE_S = 10.0
_SPEED_OVER_S = 0.3


def look(person: Person, aim: str | Point, seconds: float) -> Script:
    person.look_at(aim)
    yield seconds


def close_eyes(person: Person, seconds: float = HOLD_S) -> Script:
    onset = person.lids.close(person.t, seconds)
    yield onset - person.t + seconds + OPENING_S


class Steerer:
    """Steers to a goal, watching the pointer from the corner of the eye and learning how early to look away."""

    def __init__(self, person: Person) -> None:
        self._person = person
        self._lead_s = person.traits.reaction_s

    def click(self, goal: Rect) -> Script:
        yield from self.reach(goal)
        yield from close_eyes(self._person)
        yield 0.5

    def reach(self, goal: Rect) -> Script:
        """Steers until the pointer is at rest inside the goal."""
        yield from self._settle()
        while not goal.contains(pointer := self._person.view.pointer_position()):
            dx, dy = goal.centre.x - pointer.x, goal.centre.y - pointer.y
            # The shorter leg first, so that the longer one runs straight at the goal.
            off_x, off_y = not goal.x <= pointer.x < goal.right, not goal.y <= pointer.y < goal.bottom
            sideways = abs(dx) < abs(dy) if off_x and off_y else off_x
            direction = ("right" if dx > 0 else "left") if sideways else ("down" if dy > 0 else "up")
            yield from self._push(direction, goal.centre)
            yield from self._after_a_push(goal)

    def _after_a_push(self, goal: Rect) -> Script:
        yield from ()

    def _push(self, direction: str, goal: Point) -> Script:
        person, (ux, uy) = self._person, DIRECTIONS[direction]

        def remaining() -> float:
            pointer = person.view.pointer_position()
            return (goal.x - pointer.x) * ux + (goal.y - pointer.y) * uy

        yield person.reaction()
        person.look_at(direction)
        seen = deque([(person.t, remaining())], maxlen=round(_SPEED_OVER_S / GLANCE_S))
        last_progress, speed = person.t, 0.0
        while seen[-1][1] > max(speed, 0) * self._lead_s and person.t - last_progress < PATIENCE_S:
            yield GLANCE_S
            seen.append((person.t, remaining()))
            speed = (seen[0][1] - seen[-1][1]) / (seen[-1][0] - seen[0][0])
            if speed > 0:
                last_progress = person.t
        yield person.reaction()
        yield from self._settle()
        if speed > 30 and (coasted := seen[-1][1] - remaining()) > 0:
            self._lead_s += 0.4 * (min(coasted / speed, 4.0) - self._lead_s)

    def _settle(self) -> Script:
        person = self._person
        began = still_since = person.t
        anchor = person.view.pointer_position()
        person.look_at(anchor)
        while person.t - still_since < STILL_S and person.t - began < LONGEST_SETTLING_S:
            yield GLANCE_S
            pointer = person.view.pointer_position()
            if max(abs(pointer.x - anchor.x), abs(pointer.y - anchor.y)) > STILL_PX:
                anchor, still_since = pointer, person.t
                person.look_at(pointer)


class Gazer(Steerer):
    """Looks at the goal for as long as the large lights are on, and steers the rest of the way."""

    def reach(self, goal: Rect) -> Script:
        yield from self._gaze_at(goal)
        yield from super().reach(goal)

    def _after_a_push(self, goal: Rect) -> Script:
        return self._gaze_at(goal)

    def _gaze_at(self, goal: Rect) -> Script:
        person = self._person
        if person.large_lights():
            person.look_at(goal.centre)
        while person.large_lights():
            yield GLANCE_S
