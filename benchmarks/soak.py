"""Runs a simulated day on the virtual clock, with unplugging, bursts of noise, suspends and a locked screen."""

import argparse
import gc
import sys
from collections import Counter

import numpy as np
import psutil

from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.behaviour.steering import Steerer
from bci_assist.simulation.faults import BURSTS
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.simulation.virtual import VirtualWorld
from bci_assist.values.desktop import SessionState
from bci_assist.values.eeg import Chunk
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.options import PointingMethod, ScreenName

STEP_S, AFTER_S, ROUND_S = 0.25, 3.0, 600.0
FAULTS = (*BURSTS, "unplugged", "suspended", "locked")


class Day(VirtualWorld):
    def __init__(self) -> None:
        super().__init__(Profile(), PEOPLE["median"])
        self.random = np.random.default_rng(0)
        self.faults, self.unasked, self.moved = Counter[str](), Counter[str](), Counter[str]()
        self.wrong_items = self.drags = self.stuck = self.clicked = self.missed = self.fallbacks = 0

    def rest(self, seconds: float, fault: str = "") -> None:
        """Lets time pass quickly. The person looks at no flicker, so the light need not be read at every frame."""
        self.person.look_at(Point(700, 400))
        while self._unsent:
            self.frame()
        noise = BURSTS[fault](self.random, round(seconds * INFO.rate) + 256) if fault in BURSTS else None
        first = self._samples
        for _ in range(round(seconds / STEP_S)):
            self._frames += round(STEP_S / self._frame_s)
            samples = self.person.live_until(clock := self._frames * self._frame_s)
            if noise is not None:
                samples = samples + noise[self._samples - first :][: len(samples)]
            if fault == "unplugged":
                self.engine.go_without_signal("no samples are arriving")
            elif fault != "suspended":
                self.engine.feed(Chunk(self._samples, samples, self._samples / INFO.rate))
                self.engine.note_shown(self.engine.scene(clock).highlight, clock)
            self._samples += len(samples)
        self.engine.take_events()

    def ask_for_looks(self) -> None:
        """If noise has brought the fallback to scanning, waits until that can end, and ends it from the menu by eye."""
        context = self.engine.context
        while context.health.ssvep_problem:
            self.rest(1)
        if context.state.fallback.is_on:
            self.fallbacks += 1
            self.run(lambda person: DesktopUser(person, scanning=True).from_menu("use-looks"), 120)
            self.wait(2)

    def suffer(self, fault: str, dragging: bool) -> None:
        desktop = self.desktop
        self.ask_for_looks()
        if dragging:
            self.run(lambda person: DesktopUser(person).from_menu("drag"), 60)
            if (
                self.engine.context.method is not PointingMethod.STEER
            ):  # a wrong item, which this script could not work with
                self.engine.context.state.choose_method(PointingMethod.STEER)
                self.wrong_items += 1
                self.engine.perform(self.engine.controller.go(ScreenName.POINTER))
            self.wait(2)
            self.run(lambda person: DesktopUser(person).hold())
        self.rest(3)
        held, before, place = desktop.pressed_at, self._deeds(), desktop.position
        self.drags += held is not None
        desktop.session = SessionState(locked=True, input_blocked=True) if fault == "locked" else SessionState()
        self.rest(self.random.uniform(1, 20), fault)
        if fault == "suspended":
            self.engine.controller.note_suspend()
            self.engine.perform(self.engine.context.cancel_drag())
        desktop.session = SessionState()
        self.rest(AFTER_S)
        self.faults[fault] += 1
        self.unasked[fault] += self._deeds() != before
        self.moved[fault] += desktop.position not in (place, held)
        if desktop.pressed_at and fault in BURSTS:  # through noise the drag is still the person's to drop
            self.run(lambda person: DesktopUser(person).hold())
            self.run(lambda person: DesktopUser(person).hold() if desktop.pressed_at else iter(()))
        self.stuck += desktop.pressed_at is not None
        self.engine.perform(self.engine.controller.go(ScreenName.POINTER) + self.engine.context.clicks.end_drag(None))

    def open_keyboard_once(self) -> None:
        """Uses the keyboard once, since loading its word list belongs to the warm-up."""
        for screen in (ScreenName.KEYBOARD, ScreenName.POINTER):
            self.engine.perform(self.engine.controller.go(screen))
            self.wait(2)

    def work(self) -> None:
        goal = Rect(int(self.random.integers(300, 1500)), int(self.random.integers(200, 800)), 80, 80)
        self.engine.perform(self.engine.controller.wake())
        self.ask_for_looks()
        self.desktop.clicks.clear()
        self.run(lambda person: Steerer(person).click(goal), 120)
        self.person.begin(lambda _: iter(()))
        hit = any(goal.contains(point) for _, point in self.desktop.clicks)
        self.clicked, self.missed = self.clicked + hit, self.missed + (not hit)
        self.events.clear()

    def _deeds(self) -> object:
        desktop = self.desktop
        return (
            len(desktop.clicks),
            desktop.text,
            len(desktop.strokes),
            len(desktop.others),
            self.engine.controller.screen_name,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    rounds, day, memory = round(parser.parse_args().hours * 3600 / ROUND_S), Day(), []
    day.open_keyboard_once()
    for number in range(rounds):
        day.work()
        for turn in range(len(FAULTS)):
            day.suffer(FAULTS[turn], dragging=turn == number % len(FAULTS))
        day.rest(max(0.0, (number + 1) * ROUND_S - day.t))
        gc.collect()
        print(f"{day.t / 3600:.1f} h: {day.missed} missed, {day.wrong_items} wrong in the menu", file=sys.stderr)
        memory.append(psutil.Process().memory_info().rss / 2**20)
    print("| Fault | Times | With a click, a key or another screen | With a move |")
    for fault in FAULTS:
        print(f"| {fault} | {day.faults[fault]} | {day.unasked[fault]} | {day.moved[fault]} |")
    warm = memory[min(5, rounds // 2)]
    print(f"{day.clicked} targets clicked, {day.missed} missed; {day.stuck} of {day.drags} drags stuck")
    print(f"Scanning took over, and was ended from the menu, {day.fallbacks} times")
    print(
        f"Memory after warm-up {warm:.1f} MiB, at the end {memory[-1]:.1f} MiB: {100 * (memory[-1] / warm - 1):+.1f} %"
    )


if __name__ == "__main__":
    main()
