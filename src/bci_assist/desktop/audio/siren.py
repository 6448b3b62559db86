"""Sounds the call for help, and runs the carer's help command."""

import logging
import shlex
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np

from bci_assist.desktop.audio.sound import RATE, Sound, players, ring_bell

log = logging.getLogger(__name__)

PITCHES_HZ = (960.0, 720.0) * 3
NOTE_S = 0.35
PAUSE_S = 1.0


def call_sound(folder: Path) -> Sound:
    """Returns one round of the call for help, which the siren repeats."""
    phases = 2 * np.pi * np.cumsum(np.repeat(PITCHES_HZ, round(NOTE_S * RATE))) / RATE
    return Sound(folder / "help.wav", 0.98 * np.tanh(3 * np.sin(phases)))


class Siren:
    """Repeats the call for help from `start` until `close`, and runs `command` once at the start."""

    def __init__(self, folder: Path, command: str) -> None:
        self.command = command
        self._call = call_sound(folder)
        self._over = threading.Event()
        self._over.set()

    def start(self) -> None:
        if self._over.is_set():
            self._over = threading.Event()
            threading.Thread(target=self._sound, args=(self._over,), daemon=True).start()
            threading.Thread(target=self._run_command, daemon=True).start()

    def close(self) -> None:
        self._over.set()

    def _sound(self, over: threading.Event) -> None:
        while not over.is_set():
            if not self._call.play(players(), over):
                ring_bell()
            over.wait(PAUSE_S)

    def _run_command(self) -> None:
        no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # a console would take the focus and cover the screen
        try:
            line = command_line(self.command)
            if line and (code := subprocess.call(line, stdin=subprocess.DEVNULL, creationflags=no_console)):
                log.warning("The help command ended with exit code %d. Check help.command.", code)
        except (OSError, ValueError) as error:
            log.warning("The help command could not be run: %s. Correct help.command.", error)


def command_line(command: str, platform: str = sys.platform) -> str | list[str]:
    """Splits a command into arguments, except on Windows, where a program splits the line itself, with no shell."""
    return command.strip() if platform == "win32" else shlex.split(command)
