"""Makes the simulated person follow a calibration's cues."""

import itertools

from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.cues import CueKind
from bci_assist.values.geometry import DIRECTIONS, Point

GLANCE_S = 1 / 60
EYES_CLOSED_S = 8.0
# Between two looks no cue is in the middle, and between two parts none shows for a moment.
OVER_AFTER_S = 3.0
_IN_THE_MIDDLE = {"wait", *CueKind}


def follow_cues(person: Person) -> Script:
    """Waits for the first cue, and follows cues until there are no more."""
    while not _cue(person):
        yield 0.1
    last, seen_at = "", person.t
    while person.t - seen_at < OVER_AFTER_S:
        if (cue := _cue(person)) and cue != last:
            yield from _answer(person, cue)
        last, seen_at = cue, person.t if cue else seen_at
        yield GLANCE_S


def look_around(person: Person) -> Script:
    """Looks in each direction in turn for ever, or follows cues. It never clicks, since the desktop is real."""
    for direction in itertools.cycle(("right", "down", "left", "up")):
        for aim, seconds in ((person.view.screen.centre, 3.0), (direction, 4.0)):
            person.look_at(aim)
            for _ in range(round(10 * seconds)):
                if _cue(person):
                    yield from follow_cues(person)
                yield 0.1


def _cue(person: Person) -> str:
    view = person.view
    if cross := view.targets().get(CueKind.GAZE):
        return f"{CueKind.GAZE} {cross.centre.x} {cross.centre.y}"
    for name in view.targets():
        if name in _IN_THE_MIDDLE:
            return name if name not in (CueKind.BLINK, CueKind.HOLD) or view.is_lit(name) else "wait"
    # On any other screen that has a target with such a name, there are more than four.
    return next((name for name in DIRECTIONS if len(view.targets()) <= len(DIRECTIONS) and view.is_lit(name)), "")


def _answer(person: Person, cue: str) -> Script:
    if cue != "wait":
        yield person.reaction()
    place = [int(number) for number in cue.split()[1:]]
    person.look_at(Point(*place) if place else cue if cue in DIRECTIONS else person.view.screen.centre)
    if cue == CueKind.BLINK:
        yield from close_eyes(person, person.random.uniform(0.1, 0.2))
    elif cue == CueKind.HOLD:
        yield from close_eyes(person, person.random.uniform(0.7, 1.2))
    elif cue == CueKind.EYES_CLOSED:
        yield from close_eyes(person, EYES_CLOSED_S)
