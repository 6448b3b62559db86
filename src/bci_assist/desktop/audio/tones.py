"""Plays the short tones that tell a person with closed eyes which gesture they have reached."""

import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np

from bci_assist.desktop.audio.sound import RATE, Sound, players
from bci_assist.values.eeg import Floats
from bci_assist.values.intents import Gesture

PITCH_HZ = {Gesture.HOLD: 880.0, Gesture.LONG_CLOSURE: 1320.0, Gesture.REST: 440.0}
_SECONDS = 0.09
_MOST_AT_ONCE = 4


class Tones:
    """One tone for each gesture, played on a thread."""

    def __init__(self, folder: Path) -> None:
        self._sounds = {gesture: Sound(folder / f"{gesture.value}.wav", _tone(hz)) for gesture, hz in PITCH_HZ.items()}
        self._playing: list[threading.Thread] = []

    @property
    def available(self) -> bool:
        return sys.platform == "win32" or bool(players())

    def play(self, gesture: Gesture) -> None:
        """Starts a gesture's tone. It never waits or fails: a missing tone must not stop eye control."""
        self._playing = [thread for thread in self._playing if thread.is_alive()]
        if len(self._playing) < _MOST_AT_ONCE:
            with suppress(RuntimeError):
                (thread := threading.Thread(target=lambda: self._sounds[gesture].play(players()), daemon=True)).start()
                self._playing.append(thread)


def _tone(hz: float) -> Floats:
    count = round(_SECONDS * RATE)
    return 0.4 * np.hanning(count) * np.sin(2 * np.pi * hz * np.arange(count) / RATE)
