"""Speaks on macOS. The text is private, so it goes only through a pipe."""

import re
import shutil
import subprocess
from contextlib import suppress
from functools import cached_property

from bci_assist.desktop.audio.speech_queue import QueuedVoice

# Preferred voices. The system's list is alphabetical, and begins with novelty voices.
_PREFERRED = ("Samantha", "Daniel", "Anna", "Thomas", "Amélie", "Mónica", "Paulina", "Alice")
_LISTED = re.compile(r"^(\S.*?)\s+([a-z]{2,3}[_-]\w+)\s+#", re.MULTILINE)


class MacVoice(QueuedVoice):
    """Speaks through the `say` command."""

    def __init__(self, system_language: str) -> None:
        self._say = shutil.which("say") or "/usr/bin/say"
        self._system_language = system_language.lower().split("-")[0]
        super().__init__(bool(shutil.which(self._say)), "Check the sound, and System Settings > Accessibility.")

    def _speak(self, text: str, language: str) -> bool:
        choices = (["-v", voice], []) if (voice := self._voice_for(language)) else ([],)
        return self._feed([[self._say, *choice, "-f", "-"] for choice in choices], text)

    def _voice_for(self, language: str) -> str | None:
        """Returns a voice's name, or None for the system's language, where the person's chosen voice is used."""
        if (primary := language.split("-")[0]) in ("", self._system_language):
            return None
        able = [(name, locale) for name, locale in self._voices if locale.split("-")[0] == primary]
        able.sort(key=lambda voice: (not voice[0].startswith(_PREFERRED), voice[1] != language))
        return able[0][0] if able else None

    @cached_property
    def _voices(self) -> list[tuple[str, str]]:
        with suppress(OSError, subprocess.SubprocessError):
            listing = subprocess.run([self._say, "-v", "?"], stdin=subprocess.DEVNULL, capture_output=True, timeout=5)
            found = _LISTED.findall(listing.stdout.decode(errors="replace"))
            return [(name, locale.lower().replace("_", "-")) for name, locale in found]
        return []
