"""Counts how often a simulated person wakes eye control, or calls for help, without meaning to."""

import argparse
from collections import Counter

import numpy as np

from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.eeg import Chunk
from bci_assist.values.options import ScreenName

STEP_S = 0.25


def rest(person: Person) -> Script:
    """Blinks as usual, and about every three minutes shuts the eyes for between half a second and half a minute."""
    while True:
        yield person.random.exponential(180)
        yield from close_eyes(person, float(np.exp(person.random.uniform(np.log(0.5), np.log(30)))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8)
    hours = parser.parse_args().hours
    world = VirtualWorld(Profile(asleep=True), PEOPLE["median"])
    engine, sent, wakes, closures = world.engine, 0, 0, Counter[str]()
    world.person.begin(rest)
    while world.t < 3600 * hours:  # nothing flickers, so the light need not be read at every frame
        samples = world.person.live_until(world.t + STEP_S)
        engine.feed(Chunk(sent, samples, sent / INFO.rate))
        sent += len(samples)
        engine.note_shown(engine.scene(world.t).highlight, world.t)
        closures.update(event["event"] for event in engine.take_events() if event["event"] != "look")
        if engine.controller.screen_name != ScreenName.SLEEP:
            wakes += 1
            engine.controller.go(ScreenName.SLEEP)
    print(f"{hours:g} simulated hours with {dict(closures)}: woken or called {wakes} times")


if __name__ == "__main__":
    main()
