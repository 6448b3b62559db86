"""The base of every platform's voice: a queue, and a way to speak through a program's standard input."""

import logging
import queue
import re
import subprocess
import threading
import time
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

_log = logging.getLogger(__name__)

_MOST_WAITING = 16
_CLOSING_S = 3.0
_LANGUAGE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8})*")
_QUIET = subprocess.DEVNULL


class QueuedVoice(ABC):
    """A voice that speaks texts in order on a thread, so that none is cut off in mid-sentence."""

    def __init__(self, available: bool, remedy: str) -> None:
        self.available, self._remedy = available, remedy
        self._waiting: queue.SimpleQueue[tuple[str, str] | None] = queue.SimpleQueue()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._work, name="speech", daemon=True)
        self._thread.start()

    def say(self, text: str, language: str) -> None:
        """Queues a text. It never waits or fails, and an unknown language gets the default voice."""
        if not self._closed.is_set() and self._waiting.qsize() < _MOST_WAITING:
            self._waiting.put((text, language))

    def close(self) -> None:
        """Stops the speech at once."""
        self._closed.set()
        self._waiting.put(None)
        self._thread.join(_CLOSING_S)

    @abstractmethod
    def _speak(self, text: str, language: str) -> bool:
        """Speaks one plain line, and returns whether that worked. The language is such as "en-gb", or empty."""

    def _work(self) -> None:
        while (job := self._waiting.get()) and not self._closed.is_set():
            text, language = _plain(job[0]), job[1].lower().replace("_", "-")
            if not text:
                continue
            self.available = self._speak(text, language if _LANGUAGE.fullmatch(language) else "")
            if not self.available and not self._closed.is_set():
                _log.warning("Could not speak. %s", self._remedy)

    def _feed(self, commands: Sequence[Sequence[str]], text: str) -> bool:
        """Pipes the text to each command in turn, and returns whether one of them spoke it."""
        for command in commands:
            if self._closed.is_set():
                break
            with (
                suppress(OSError),
                subprocess.Popen(command, stdin=subprocess.PIPE, stdout=_QUIET, stderr=_QUIET) as child,
            ):
                # Fed from a thread, since a full pipe must not keep us from stopping it.
                feeder = threading.Thread(target=child.communicate, args=(text.encode() + b"\n",), daemon=True)
                feeder.start()
                deadline = time.monotonic() + longest_s(text)
                while feeder.is_alive():
                    feeder.join(0.05)
                    if self._closed.is_set() or time.monotonic() > deadline:
                        child.kill()
                if child.returncode <= 0:  # if it was killed in mid-speech, do not try another voice
                    return child.returncode == 0
        return False


def _plain(text: str) -> str:
    """Returns the text as one line, without the control characters and [[ ]] that voices read as commands."""
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    return " ".join(text.replace("[", "(").replace("]", ")").split())


def longest_s(text: str) -> float:
    """Returns the seconds after which a voice that is speaking this text counts as hung."""
    return 10 + 0.5 * len(text)
