"""Speaks on Windows. The text is private, and never leaves this process."""

import time
from contextlib import suppress

from bci_assist.desktop.audio.speech_queue import QueuedVoice, longest_s
from bci_assist.desktop.common.threads import check_on_thread
from bci_assist.winapi import sapi

_PRIMARY_LANGUAGE = 0x3FF
_ANSWER_S = 1.0


class WindowsVoice(QueuedVoice):
    """Speaks through SAPI."""

    def __init__(self) -> None:
        # A thread keeps COM off the caller's. A slow answer counts as yes, since Windows comes with a voice.
        has_voice = check_on_thread(lambda: bool(sapi.Sapi().voices()), _ANSWER_S) is not False
        super().__init__(has_voice, "Check the sound, and the voices in Settings, Time & language, Speech.")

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
