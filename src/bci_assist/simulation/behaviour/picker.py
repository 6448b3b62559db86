"""The simulated person choosing a target: it looks, blinks each time that it lights up, and sees which was taken."""

from bci_assist.simulation.behaviour.steering import HOLD_S
from bci_assist.simulation.person.lids import OPENING_S, ORDINARY_S
from bci_assist.simulation.person.person import Person, Script

MOMENT_S = 0.001
SETTLING_S = 0.1  # after a saccade, before a highlight is noticed
PATIENCE_S = 30.0


class Picker:
    def __init__(self, person: Person, scanning: bool = False) -> None:
        """In scanning it holds the blink."""
        self._person, self._scanning = person, scanning
        self.taken: str | None = None

    def pick(self, name: str) -> Script:
        """Until any target is taken, or this one has gone."""
        person, view = self._person, self._person.view
        person.look_at(name)
        self.taken = None
        deadline, ready_at = person.t + PATIENCE_S, person.t + SETTLING_S
        was_lit, blink_at = not self._scanning, None
        while person.t < deadline and self.taken is None and name in view.targets():
            if blink_at is not None and person.t >= blink_at:
                person.lids.close(person.t, HOLD_S if self._scanning else person.random.uniform(*ORDINARY_S))
                blink_at = None
            if person.t >= ready_at and not person.lids.onset <= person.t < person.lids.opening + OPENING_S / 2:
                lit = view.is_lit(name)
                # A row stays lit for a moment after it was chosen; its first target may then light with no gap.
                if (
                    self._scanning
                    and person.lids.opening - person.lids.onset > HOLD_S / 2
                    and person.t < person.lids.opening + 0.7
                ):
                    lit = False
                if lit and not was_lit and blink_at is None:
                    blink_at = person.t + person.reaction()
                was_lit = lit
            yield MOMENT_S
            self.taken = view.chosen()
        reacted_at = person.t + person.reaction()
        while person.t < reacted_at or view.chosen():
            yield MOMENT_S
