"""The simulated person pointing by gaze."""

import tempfile
from pathlib import Path

from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.simulation.behaviour.steering import GLANCE_S, Steerer
from bci_assist.simulation.person.head import Traits
from bci_assist.simulation.person.person import Script
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.geometry import Display, Rect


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


def calibrated_for_gaze(changes: dict[str, object], traits: Traits, display: Display, seed: int = 0) -> Profile:
    """By the live calibration, on the virtual clock. Nothing is left on disk."""
    with tempfile.TemporaryDirectory() as folder:
        store = ProfileStore(Path(folder))
        store.create("simulated")
        store.change("simulated", changes)
        VirtualWorld(store.load("simulated"), traits, seed, display, store).calibrate("gaze")
        return store.load("simulated")
