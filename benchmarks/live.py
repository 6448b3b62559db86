"""Measures the running product on Xvfb, fed over LSL: delay, late frames, processor, memory and time to stop."""

import argparse
import os
import select
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import mss
import numpy as np
import psutil
from Xlib import display

from bci_assist.daemon.ipc.client import ask
from bci_assist.errors import UserError
from bci_assist.overlay.platforms.vblank import VerticalBlank
from bci_assist.simulation.live.xvfb import xvfb
from bci_assist.simulation.person.head import INFO, PEOPLE
from bci_assist.simulation.recorded import cued_recording
from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.values.clock import now

COMMAND = [sys.executable, "-m", "bci_assist"]
LUMP = 16  # samples: far enough apart in time that each move belongs to one delivery


class Amplifier(threading.Thread):
    """Replays a simulated person's looks, so that no eye has to be simulated beside the measurement."""

    def __init__(self) -> None:
        import pylsl

        super().__init__(daemon=True)
        self.sent_at: list[float] = []
        self._samples = cued_recording(PEOPLE["strong"], (10, 15, 12, 8.57), repeats=8).samples.astype("float32")
        stream = pylsl.StreamInfo("benchmark", "EEG", len(INFO.labels), INFO.rate, "float32", "benchmark")
        stream.set_channel_labels(list(INFO.labels))
        self._outlet = pylsl.StreamOutlet(stream)

    def run(self) -> None:
        began = now()
        while True:
            first = len(self.sent_at) * LUMP
            time.sleep(max(0.0, began + first / INFO.rate - now()))
            self.sent_at.append(now())
            self._outlet.push_chunk(self._samples.take(range(first, first + LUMP), axis=0, mode="wrap"))


@contextmanager
def running() -> Iterator[psutil.Process]:
    command = [*COMMAND, "run", "--accept-flicker", "--source", "lsl:benchmark"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        try:
            while child.poll() is None and not status():
                time.sleep(0.1)
            ask("wake")
            time.sleep(2)
            yield psutil.Process(child.pid)
        finally:
            child.terminate()


def status() -> dict[str, Any]:
    with suppress(UserError):
        return ask("status")
    return {}


def pointer_moves(seconds: float) -> list[float]:
    root, moves, last, end = display.Display().screen().root, [], None, now() + seconds
    while now() < end:
        pointer = root.query_pointer()
        if last not in (None, (pointer.root_x, pointer.root_y)):
            moves.append(now())
        last = pointer.root_x, pointer.root_y
        time.sleep(0.002)
    return moves


def count_skipped_blanks(seconds: float, shares: list[float]) -> None:
    """Measures the frames that the X server and the machine lose by themselves, with a client that draws nothing."""
    blanks, frames, end = VerticalBlank(display.Display().screen().root.id), [], now() + seconds
    blanks.ask_for(0)
    while now() < end:
        if blank := blanks.latest():
            frames.append(blank[0])
            blanks.ask_for(blank[0] + 1)
        else:
            select.select([blanks.fileno()], [], [], 0.1)
    shares.append(1 - len(frames) / (frames[-1] - frames[0] + 1))


def ms_until_still(act: Callable[[], subprocess.Popen[bytes]]) -> float:
    """Measures the time from launching the command until a stimulus last changes."""
    x, y = status()["targets"][0]["rect"][:2]
    with mss.MSS() as camera:
        began = changed = now()
        last = None
        with act():
            while now() - changed < 0.5:
                if (pixel := camera.grab((x, y, x + 1, y + 1)).raw) != last:
                    last, changed = pixel, now()
                time.sleep(0.002)
    return 1000 * (changed - began)


def measure_keyboard() -> None:
    with running() as daemon:
        ask("keyboard")
        time.sleep(2)
        parts, before = [daemon, *daemon.children()], status()["display"]
        used = sum(sum(part.cpu_times()[:2]) for part in parts)
        time.sleep(20)
        used, after = sum(sum(part.cpu_times()[:2]) for part in parts) - used, status()["display"]
        late = 100 * (after["late_frames"] - before["late_frames"]) / (after["frames"] - before["frames"])
        mib = sum(part.memory_info().rss for part in parts) / 2**20
    print(
        f"| With the keyboard open | {late:.2f} % late, {100 * used / 20:.0f} % of a core, {mib:.0f} MiB |", flush=True
    )


def measure_steady_state(amplifier: Amplifier, seconds: float) -> None:
    with running() as daemon:
        parts = [daemon, *daemon.children()]
        before, used = status()["display"], sum(sum(part.cpu_times()[:2]) for part in parts)
        mib = [sum(part.memory_info().rss for part in parts) / 2**20]
        idle = threading.Thread(target=count_skipped_blanks, args=(seconds, floor := list[float]()))
        idle.start()
        moves = np.array(pointer_moves(seconds))
        idle.join()
        after, used = status()["display"], sum(sum(part.cpu_times()[:2]) for part in parts) - used
        mib.append(sum(part.memory_info().rss for part in parts) / 2**20)
    sent = np.array(amplifier.sent_at)
    delays = 1000 * (moves - sent[sent.searchsorted(moves) - 1])
    late = 100 * (after["late_frames"] - before["late_frames"]) / (after["frames"] - before["frames"])
    print(f"| Sample to move, median and p99 of {len(moves)} | {np.median(delays):.0f}, ", end="")
    print(f"{np.percentile(delays, 99):.0f} ms |")
    print(f"| Late frames, and an idle client's | {late:.2f}, {100 * floor[0]:.2f} % |")
    print(f"| Processor, daemon and overlay | {100 * used / seconds:.0f} % of a core |")
    print(f"| Resident memory, at the start and the end | {mib[0]:.0f}, {mib[1]:.0f} MiB |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    seconds = parser.parse_args().seconds
    with tempfile.TemporaryDirectory() as home, xvfb(1920, 1080) as name:
        os.environ.update(BCI_ASSIST_HOME=home, DISPLAY=name)
        configure_lsl(Path(home))
        amplifier = Amplifier()
        amplifier.start()
        print("| Measure | Result |\n| --- | --- |")
        measure_steady_state(amplifier, seconds)
        measure_keyboard()
        for what, command in (("Hotkey", ["xdotool", "key", "ctrl+alt+space"]), ("`stop`", [*COMMAND, "stop"])):
            times = []
            for _ in range(5):
                with running():
                    times.append(ms_until_still(lambda: subprocess.Popen(command)))  # noqa: B023
            print(
                f"| {what} to no flicker, median and worst | {np.median(times):.0f}, {max(times):.0f} ms |",
                flush=True,
            )


if __name__ == "__main__":
    main()
