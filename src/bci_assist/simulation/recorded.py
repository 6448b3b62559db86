"""Makes annotated recordings of the simulated person following cues."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from bci_assist.simulation.behaviour.steering import close_eyes, look
from bci_assist.simulation.person.head import INFO, Traits
from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.virtual import FULL_HD, VirtualDesktop, VirtualScreen
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.values.eeg import Annotation, Recording
from bci_assist.values.geometry import DIRECTIONS
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import stimuli_by_name

LOOK_S = 5.0
PAUSE_S = 4.0


def cued_recording(
    traits: Traits, frequencies: Sequence[float], repeats: int, gestures: int = 0, seed: int = 0
) -> Recording:
    """Records looks at up to four patches in random order with rest between, then ordinary and held blinks."""
    directions = dict(zip(DIRECTIONS, frequencies, strict=False))
    screen = VirtualScreen(FULL_HD, VirtualDesktop(FULL_HD.screen.centre))
    layout = PointerLayout(PatchLayout.EDGES, stimuli_by_name(directions), FULL_HD, 1.0)
    screen.scene = Scene(layout.targets(FULL_HD.screen.centre))
    person, notes, samples = Person(traits, screen, seed), list[Annotation](), []
    person.begin(partial(_follow_cues, directions, repeats, gestures, notes))
    while person.busy:
        screen.clock += 1 / FULL_HD.refresh_hz
        samples.append(person.live_until(screen.clock))
    return Recording(INFO, np.concatenate(samples), tuple(notes))


def _follow_cues(
    directions: dict[str, float], repeats: int, gestures: int, notes: list[Annotation], person: Person
) -> Script:
    def cue(text: str, seconds: float, action: Script) -> Script:
        notes.append(Annotation(person.t, seconds, text))
        yield person.reaction()
        yield from action
        yield notes[-1].end - person.t

    centre = person.view.screen.centre
    yield from cue("rest", 3 * PAUSE_S, look(person, centre, 0.0))
    for name in person.random.permutation(list(directions) * repeats).tolist():
        yield from cue(f"look {directions[name]:g}", LOOK_S, look(person, name, 0.0))
        yield from cue("rest", PAUSE_S, look(person, centre, 0.0))
    for _ in range(gestures):
        yield from cue("blink", 2.0, close_eyes(person, person.random.uniform(0.1, 0.2)))
        yield from cue("hold", 2.5, close_eyes(person, person.random.uniform(0.7, 1.2)))
