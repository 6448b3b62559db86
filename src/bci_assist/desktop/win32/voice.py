"""Speaks on Windows. The text is private, and never leaves this process."""

import threading
import time
from contextlib import suppress

from bci_assist.desktop.audio.speech_queue import QueuedVoice, longest_s
from bci_assist.winapi import sapi

_PRIMARY_LANGUAGE = 0x3FF
_ANSWER_S = 1.0


class WindowsVoice(QueuedVoice):
    """Speaks through SAPI."""

    def __init__(self) -> None:
        super().__init__(_has_voice(), "Check the sound, and the voices in Settings, Time & language, Speech.")

    def _speak(self, text: str, language: str) -> bool:
        return self._utter(text, language) or bool(language and self._utter(text, ""))

    def _utter(self, text: str, language: str) -> bool:
        with suppress(Exception):  # the error's message might quote the text
            engine = sapi.Sapi()  # a new one follows a change of voice or loudspeaker
            engine.begin(text, _best(engine.voices(), sapi.language_id(language)) if language else None)
            deadline = time.monotonic() + longest_s(text)
            while not engine.wait(0.05):
                if self._closed.is_set() or time.monotonic() > deadline:
                    engine.stop()
                    break
            return True
        return False


def _has_voice() -> bool:
    """Whether SAPI has a voice. A thread keeps COM off the caller's; a slow answer counts as yes, the usual case."""
    lacking = threading.Event()

    def ask() -> None:
        with suppress(Exception):
            if sapi.Sapi().voices():
                return
        lacking.set()

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(_ANSWER_S)
    return not lacking.is_set()


def _best(voices: list[sapi.InstalledVoice], wanted: int) -> sapi.InstalledVoice | None:
    """Returns a voice for a language, or None if the user's default speaks it: that may be their banked voice."""

    def numbers(voice: sapi.InstalledVoice) -> list[int]:
        with suppress(ValueError):
            return [int(word, 16) for word in voice.languages.split(";") if word]
        return []

    speaking = [one for one in voices if any(not (number ^ wanted) & _PRIMARY_LANGUAGE for number in numbers(one))]
    if not speaking or speaking[0] is voices[0]:
        return None
    return next((one for one in speaking if wanted in numbers(one)), speaking[0])
