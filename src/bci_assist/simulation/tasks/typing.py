"""Implements the typing tasks, and counts the keys that are chosen by accident."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal

from bci_assist.control.keyboard.practice import WORDS
from bci_assist.decoders.events import Event
from bci_assist.profiles.layouts import usable_layout
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.signals.roles import assign_roles
from bci_assist.simulation.behaviour.choosing import Picker
from bci_assist.simulation.behaviour.typist import FINDING_S, Typist
from bci_assist.simulation.person.head import INFO
from bci_assist.simulation.person.person import Person, Script
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.eeg import Floats
from bci_assist.values.geometry import Point
from bci_assist.values.options import ScreenName


@dataclass(frozen=True)
class Typed:
    texts: tuple[str, ...]
    right: int  # characters, up to each sentence's first that is wrong
    seconds: float
    selections: int
    mistakes: int


def practise(world: VirtualWorld, task: str, layout: str) -> Event:
    """Runs a practice task, and returns the product's own report of it."""
    screen = world.engine.keyboards.practice(task, layout)
    world.engine.perform(world.engine.controller.go(ScreenName.PRACTICE, screen))

    def follow_the_task(person: Person) -> Script:
        picker, practice = Picker(person), screen.practice
        while not practice.finished:
            yield FINDING_S
            yield from picker.pick(practice.wanted or "".join(WORDS)[len(practice.typed)])
        yield 4.0

    world.run(follow_the_task, 900)
    return next(event for event in reversed(world.events) if event["event"] == "practice")


def type_sentences(world: VirtualWorld, sentences: Sequence[str]) -> Typed:
    """Types each sentence into a field of its own. The keyboard must be open."""
    typist = Typist(world.person, usable_layout(world.engine.profile.settings.keyboard.layout)[0])
    texts, began = [], world.t
    for sentence in sentences:
        world.desktop.open_field()
        world.wait(0.1)
        world.run(lambda _: typist.type(sentence), 10 * len(sentence))  # noqa: B023 - it has run before the next
        texts.append(world.desktop.text)
    right = sum(
        max(n for n in range(len(sentence) + 1) if text.startswith(sentence[:n]))
        for text, sentence in zip(texts, sentences, strict=True)
    )
    return Typed(tuple(texts), right, world.t - began, typist.selections, typist.mistakes)


def stray_selections(world: VirtualWorld, aim: str | Point, forehead: Floats) -> list[float]:
    """Returns the times at which the keyboard acts while the person only looks. `forehead` replaces Fp1 and Fp2."""
    played = 0

    def with_recorded_blinks(samples: Floats) -> Floats:
        nonlocal played
        samples[:, -forehead.shape[1] :] = forehead.take(range(played, played + len(samples)), axis=0, mode="clip")
        played += len(samples)
        return samples

    world.amplifier, strays, marked = with_recorded_blinks, [], False
    world.frames_per_lump = 6
    world.person.look_at(aim)
    while played < len(forehead):
        world.engine.context.state.activity.note(world.t)  # or it would go to sleep
        if world.engine.controller.screen_name != ScreenName.KEYBOARD:
            world.engine.controller.go(ScreenName.KEYBOARD)
        world.frame()
        strays += [world.t] if world.screen.chosen() and not marked else []
        marked = bool(world.screen.chosen())
    return strays


def recorded_foreheads(paths: Sequence[Path]) -> Floats:
    """Returns Fp1 and Fp2 of real recordings, end to end, at the simulated person's rate."""
    parts: list[Floats] = []
    for path in paths:
        recording = read_edf(path)
        samples = recording.pick(assign_roles(recording.info.labels).blink[:2]).samples
        up, down = round(INFO.rate), round(recording.info.rate)
        samples = signal.resample_poly(samples - samples[0], up, down, padtype="edge")
        parts.append(samples + (parts[-1][-1] if parts else 0))
    return np.concatenate(parts)
