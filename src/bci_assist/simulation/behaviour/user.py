"""The simulated person using the whole desktop: the menu, the grid, picking controls, and sleep."""

from bci_assist.simulation.behaviour.picker import Picker
from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.geometry import Point, Rect

LONG_CLOSURE_S = 2.7
FINDING_S = 0.5  # for a target among others whose places are new
TRIES = 12


class User:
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
        """By whatever cells or controls are on offer, until the pointer is inside."""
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
    """A cell's or a control's name says where it is, which is what a person sees from its outline."""
    kind, _, numbers = name.partition(":")
    if kind not in ("cell", "control"):
        return False
    x, y, *size = map(int, numbers.split(","))
    return Rect(x, y, *size).contains(goal.centre) if kind == "cell" else goal.contains(Point(x, y))
