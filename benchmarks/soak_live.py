"""Runs `start` on Xvfb in real time, with a simulated person on LSL: kills, hangs, unplugging and bursts of noise.

A daemon that is killed forgets its memory, so the kills take the first half, and memory is judged on the second.
A seed fixes the person's noise, so each run with that seed has its false starts at about the same times.
"""

import argparse
import os
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack, suppress
from itertools import cycle
from pathlib import Path

import numpy as np
import psutil

from bci_assist.desktop.x11.input.listeners import end_listener, start_listener
from bci_assist.simulation.behaviour.steering import look
from bci_assist.simulation.faults import BURSTS
from bci_assist.simulation.live.source import LivePerson
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.values.clock import now
from bci_assist.values.geometry import Point

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.live import lsl_outlet, pointer, status, wait_for, x_session, xdotool
from support.supervised import Looks, begin_a_drag, held_down, in_control, ours, part, press_shift, started

HARMS = [(name, harm) for name in ("daemon", "overlay", "tray") for harm in ("kill", "suspend")]
FAULT_S, CALM_S = 8.0, 22.0  # the calm is long enough that kills make no crash loop


class Amplifier:
    def __init__(self) -> None:
        self.name, self.outlet = lsl_outlet(INFO)
        self.noise = np.zeros((0, len(INFO.labels)))

    def deliver(self, samples, stamp) -> None:
        noise, self.noise = self.noise[: len(samples)], self.noise[len(samples) :]
        samples[: len(noise)] += noise
        if outlet := self.outlet:
            outlet.push_chunk(samples.astype("float32"), stamp)


class Soak:
    def __init__(self, amplifier: Amplifier, person: LivePerson) -> None:
        from pynput import keyboard, mouse

        self._amplifier, self._person, self._random = amplifier, person, np.random.default_rng(0)
        self.rows: dict[str, list[tuple[float, float, int, bool, bool]]] = defaultdict(list)
        self._presses, self._looks = 0, Looks()
        self._listeners = (
            mouse.Listener(on_click=lambda _x, _y, _button, down: self._count(down), on_scroll=self._count),
            keyboard.Listener(on_press=self._count),
        )
        for listener in self._listeners:
            start_listener(listener)

    def close(self) -> None:
        self._looks.close()
        for listener in self._listeners:
            end_listener(listener)

    def suffer(self, name: str, harm: str = "") -> None:
        xdotool("mousemove", 700, 400)
        self._person.begin(lambda me: look(me, "right", 4))
        time.sleep(4)
        self._person.begin(lambda me: look(me, Point(700, 400), 1))
        time.sleep(4)
        looks = self._looks.ended
        if name not in BURSTS:
            begin_a_drag(self._person)
        if name == "daemon":
            press_shift()
            time.sleep(0.1)
        victim, presses, place = harm and part(name), self._presses, pointer()
        began = now()
        released, back = self._kill(name, victim, harm) if harm else self._disturb(name)
        time.sleep(max(3.0, began + CALM_S - 12 - now()))
        assert not held_down(), f"something is stuck after {name} {harm}"
        moved, looked = pointer() != place, self._looks.any_since(looks)
        self.rows[f"{name} {harm}"].append((released, back, self._presses - presses, moved, moved and not looked))
        time.sleep(3)

    def _kill(self, name: str, victim: psutil.Process, harm: str) -> tuple[float, float]:
        began = now()
        getattr(victim, harm)()
        wait_for(lambda: not held_down())
        released = now() - began
        if name == "daemon":
            wait_for(lambda: (state := in_control()) and state["pid"] != victim.pid, 60)
        else:
            wait_for(lambda: part(name) not in (None, victim), 60)
            time.sleep(0.05)
            wait_for(in_control, 60)
        return released, now() - began

    def _disturb(self, name: str) -> tuple[float, float]:
        amplifier, began, released = self._amplifier, now(), np.nan
        if name in BURSTS:
            amplifier.noise = BURSTS[name](self._random, round(FAULT_S * INFO.rate))
        else:
            amplifier.outlet = None
            wait_for(lambda: not held_down())
            released = now() - began
        time.sleep(began + FAULT_S - now())
        amplifier.outlet = amplifier.outlet or lsl_outlet(INFO, name=amplifier.name)[1]
        wait_for(in_control, 60)
        return released, now() - began - FAULT_S

    def _count(self, down: object = True, *_: object) -> None:
        self._presses += down is not False


def memory() -> float:
    total = 0
    for process in ours():
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0, help="of the person's noise and blinks")
    options = parser.parse_args()
    seconds = 60 * options.minutes
    with ExitStack() as stack:
        os.environ["BCI_ASSIST_HOME"] = home = stack.enter_context(tempfile.TemporaryDirectory())
        os.environ["DISPLAY"] = stack.enter_context(x_session(1920, 1080))
        configure_lsl(Path(home))
        amplifier = Amplifier()
        (person := LivePerson(PEOPLE["strong"], amplifier.deliver, options.seed)).start()
        stack.callback(person.leave)
        stack.enter_context(started("--source", f"lsl:{amplifier.name}"))
        soak, began, warm = Soak(amplifier, person), now(), 0.0
        stack.callback(soak.close)
        kills, others = cycle([*HARMS, ("supervisor", "kill")]), cycle([*BURSTS, "unplugged"])
        while (share := (now() - began) / seconds) < 1:
            warm = warm or memory() * (share > 0.6)
            soak.suffer(*next(kills)) if share < 0.5 else soak.suffer(next(others))
        print("| Fault | Times | Let go, worst s | Back, worst s | Unasked presses | With a move |", end=" ")
        print("With a move that no false start explains |")
        for name, rows in soak.rows.items():
            released, back, presses, moves, unexplained = np.array(rows, float).T
            print(f"| {name} | {len(rows)} | {released.max():.2f} | {back.max():.1f} |", end=" ")
            print(f"{presses.sum():.0f} | {moves.sum():.0f} | {unexplained.sum():.0f} |")
        print(
            f"All {len(ours())} processes: {warm:.0f} MiB after warm-up, {memory():.0f} at the end", status()["state"]
        )


if __name__ == "__main__":
    main()
