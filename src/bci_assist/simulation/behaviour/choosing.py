"""Makes the simulated person choose targets, and so use the menu, the grid and sleep."""

from bci_assist.simulation.behaviour.steering import HOLD_S, close_eyes
from bci_assist.simulation.person.eyes import OPENING_S, ORDINARY_S
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.geometry import Point, Rect

MOMENT_S = 0.001
SETTLING_S = 0.1  # after a saccade, before a highlight is noticed
TIMEOUT_S = 30.0


class Picker:
    """Chooses a target by looking at it and blinking when it lights up. In scanning it holds the blink."""

    def __init__(self, person: Person, scanning: bool = False) -> None:
        self._person, self._scanning = person, scanning
        self.taken: str | None = None

    def pick(self, name: str) -> Script:
        """Tries until any target is chosen, or this one has gone."""
        person, view = self._person, self._person.view
        person.look_at(name)
        self.taken = None
        deadline, ready_at = person.t + TIMEOUT_S, person.t + SETTLING_S
        was_lit, blink_at = not self._scanning, None
        while person.t < deadline and self.taken is None and name in view.targets():
            if blink_at is not None and person.t >= blink_at:
                person.lids.close(person.t, HOLD_S if self._scanning else person.random.uniform(*ORDINARY_S))
                blink_at = None
            if person.t >= ready_at and not person.lids.onset <= person.t < person.lids.opening + OPENING_S / 2:
                lit = view.is_lit(name)
                # A row stays lit for a moment after it was chosen; its first target may then light with no gap.
                was_held = person.lids.opening - person.lids.onset > HOLD_S / 2
                if self._scanning and was_held and person.t < person.lids.opening + 0.7:
                    lit = False
                if lit and not was_lit and blink_at is None:
                    blink_at = person.t + person.reaction()
                was_lit = lit
            yield MOMENT_S
            self.taken = view.chosen()
        reacted_at = person.t + person.reaction()
        while person.t < reacted_at or view.chosen():
            yield MOMENT_S


LONG_CLOSURE_S = 2.7
FINDING_S = 0.5  # for a target among others whose places are new
TRIES = 12


class DesktopUser:
    """Opens the menu, wakes eye control, and points by choosing."""

    def __init__(self, person: Person, scanning: bool = False) -> None:
        self._person, self._scanning, self._picker = person, scanning, Picker(person, scanning)

    def close_long(self) -> Script:
        yield from close_eyes(self._person, LONG_CLOSURE_S)
        yield 0.6

    def hold(self) -> Script:
        yield from close_eyes(self._person)
        yield 0.5

    def from_menu(self, name: str) -> Script:
        while "right-click" not in self._person.view.targets():
            yield from self.close_long()
        yield FINDING_S
        yield from self._picker.pick(name)
        yield 0.2

    def wake(self) -> Script:
        yield from self.close_long()
        yield from Picker(self._person, scanning=True).pick("wake")

    def choose_way_to(self, goal: Rect) -> Script:
        """Chooses among the cells or controls on offer until the pointer is inside the goal."""
        view = self._person.view
        for _ in range(TRIES):
            if self._scanning and not view.targets():
                yield from self.hold()
            if goal.contains(view.pointer_position()):
                return
            yield FINDING_S
            if name := next((name for name in view.targets() if _leads_to(name, goal)), None):
                yield from self._picker.pick(name)
            elif self._scanning:
                yield from self._picker.pick("back")
            else:
                # A wrong cell: the way out is the menu, and the grid again.
                yield from self.from_menu("grid")

    def click(self) -> Script:
        yield from self._picker.pick("click") if self._scanning else self.hold()


def _leads_to(name: str, goal: Rect) -> bool:
    """Whether a cell or control leads to the goal. Its name gives its place, as its outline does to a person."""
    kind, _, numbers = name.partition(":")
    if kind not in ("cell", "control"):
        return False
    x, y, *size = map(int, numbers.split(","))
    return Rect(x, y, *size).contains(goal.centre) if kind == "cell" else goal.contains(Point(x, y))
