"""Provides the simulated person as a live source of EEG."""

import queue
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bci_assist.simulation.behaviour.cued import look_around
from bci_assist.simulation.person.head import INFO, PEOPLE, Traits
from bci_assist.simulation.person.person import Person, Script
from bci_assist.sources.protocol import SourceRequest
from bci_assist.sources.timing.timeline import Timeline
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

STEP_S = 1 / 160


class LivePerson(threading.Thread):
    """A thread that passes each batch of samples, and the time of its last, to `deliver`. It outlives its script."""

    def __init__(self, traits: Traits, deliver: Callable[[Floats, float], None], seed: int = 0) -> None:
        super().__init__(daemon=True)
        self.done = threading.Event()
        self._traits, self._deliver, self._seed = traits, deliver, seed
        self._behaviours: queue.SimpleQueue[Callable[[Person], Script]] = queue.SimpleQueue()
        self._leaving, self._lock = threading.Event(), threading.Lock()

    def begin(self, behaviour: Callable[[Person], Script]) -> None:
        """Replaces what the person is doing. `done` is set when this behaviour ends, and never by an earlier one."""
        with self._lock:
            self.done.clear()
            self._behaviours.put(behaviour)

    def leave(self) -> None:
        self._leaving.set()
        if self.is_alive():
            self.join()

    def run(self) -> None:
        from bci_assist.simulation.live.real_screen import RealScreen  # pynput needs the display as it loads

        screen = RealScreen()
        person = Person(self._traits, screen, self._seed)
        began, sent = now(), 0
        try:
            while not self._leaving.wait(STEP_S - (now() - began) % STEP_S):
                if not self._behaviours.empty():
                    person.begin(self._behaviours.get())
                was_busy = person.busy
                samples = person.live_until(now() - began)
                sent += len(samples)
                if len(samples):
                    self._deliver(samples, began + (sent - 1) / INFO.rate)
                with self._lock:
                    if was_busy and not person.busy and self._behaviours.empty():
                        self.done.set()
        finally:
            screen.close()


class SimulatedSource:
    """A `Source` that reads the simulated person. It ends when the person's behaviour has finished."""

    lost = False

    def __init__(self, behaviour: Callable[[Person], Script], traits: Traits = PEOPLE["strong"]) -> None:
        self._arrived: queue.SimpleQueue[tuple[Floats, float]] = queue.SimpleQueue()
        self._timeline = Timeline(INFO.rate)
        self._person = LivePerson(traits, lambda samples, stamp: self._arrived.put((samples, stamp)))
        self._person.begin(behaviour)

    def open(self) -> StreamInfo:
        return replace(INFO, simulated=True)

    def read(self) -> Chunk | None:
        if self._person.ident is None:
            self._person.start()
        if self._person.done.is_set():
            raise EOFError
        batches = [self._arrived.get() for _ in range(self._arrived.qsize())]
        if not batches:
            return None
        return self._timeline.place(np.concatenate([samples for samples, _ in batches]), batches[-1][1])

    def close(self) -> None:
        self._person.leave()


def simulated_source(_: SourceRequest) -> SimulatedSource:
    """Makes the source for the spec `simulated`."""
    return SimulatedSource(look_around)
