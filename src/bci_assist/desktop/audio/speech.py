"""Speaks on Linux. The text is private, so it goes only through a socket or a pipe."""

import os
import re
import shutil
import socket
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

from bci_assist.desktop.audio.speech_queue import QueuedVoice, longest_s

_ANSWER_S = 3.0
_RETRY_DISPATCHER_S = 300.0
_ENDED, _CANCELLED = "702", "703"
_QUIET = subprocess.DEVNULL


class LinuxVoice(QueuedVoice):
    """Speaks through speech-dispatcher, or through espeak-ng if that fails."""

    def __init__(self) -> None:
        self._espeak = shutil.which("espeak-ng")
        self._dispatcher_due = 0.0
        available = bool(self._espeak or shutil.which("speech-dispatcher") or _dispatcher_socket().exists())
        super().__init__(available, "Check the sound, and that espeak-ng is installed.")

    def _speak(self, text: str, language: str) -> bool:
        return self._by_dispatcher(text, language) or self._by_espeak(text, language)

    def _by_dispatcher(self, text: str, language: str) -> bool:
        if self._espeak and time.monotonic() < self._dispatcher_due:
            return False
        try:
            with _connect(may_start=not self._espeak or _has_sound_server()) as connection:
                _Dispatcher(connection, self._closed).speak(text, language)
        except (OSError, subprocess.SubprocessError):
            self._dispatcher_due = time.monotonic() + _RETRY_DISPATCHER_S
            return False
        return True

    def _by_espeak(self, text: str, language: str) -> bool:
        voices = (["-v", language], []) if language else ([],)
        return self._feed([[self._espeak, "--stdin", "-b", "1", *voice] for voice in voices if self._espeak], text)


def _dispatcher_socket() -> Path:
    method, _, path = os.environ.get("SPEECHD_ADDRESS", "").partition(":")
    if method == "unix_socket" and path:
        return Path(path)
    folder = os.environ.get("XDG_RUNTIME_DIR") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(folder, "speech-dispatcher", "speechd.sock")


def _has_sound_server() -> bool:
    """Whether a sound server runs. A dispatcher that is started without one hangs for ever."""
    folder = os.environ.get("XDG_RUNTIME_DIR")
    return folder is not None and Path(folder, "pulse", "native").exists()


def _connect(*, may_start: bool) -> socket.socket:
    if not hasattr(socket, "AF_UNIX"):
        raise ConnectionError
    path = str(_dispatcher_socket())
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.settimeout(_ANSWER_S)
        if connection.connect_ex(path):
            if not may_start:
                raise ConnectionError
            # Its clients start it on demand, and it ends by itself when idle.
            spawn = ["speech-dispatcher", "--spawn", "--communication-method", "unix_socket", "--socket-path", path]
            subprocess.run(spawn, stdin=_QUIET, stdout=_QUIET, stderr=_QUIET, timeout=_ANSWER_S, check=True)
            connection.connect(path)
    except BaseException:
        connection.close()
        raise
    return connection


class _Dispatcher:
    """A client for SSIP, speech-dispatcher's protocol. `speak` raises `OSError` unless the text was really spoken."""

    def __init__(self, connection: socket.socket, closed: threading.Event) -> None:
        self._connection = connection
        self._closed = closed
        self._unread = b""
        self._events: set[str] = set()

    def speak(self, text: str, language: str) -> None:
        self._ask("SET self CLIENT_NAME user:bci-assist:voice")
        if language:
            self._ask(f"SET self LANGUAGE {language}")
        # The dummy module speaks only an error, and the generic ones put the text in a shell's command line.
        usable = [name for name in self._ask("LIST OUTPUT_MODULES") if not re.search("dummy|generic", name)]
        if not usable:
            raise ConnectionError
        module = next((name for name in self._ask("GET OUTPUT_MODULE") if name in usable), usable[0])
        for setting in (f"OUTPUT_MODULE {module}", "SSML_MODE off", "PRIORITY message", "NOTIFICATION all on"):
            self._ask(f"SET self {setting}")
        # Without sound it reports that speech has begun, and then hangs. A blank utterance detects that quickly.
        self._utter(" ", _ANSWER_S)
        self._utter(text, longest_s(text))

    def _utter(self, text: str, seconds: float) -> None:
        self._ask("SPEAK")
        self._events.clear()
        try:
            self._ask(f"{'.' if text.startswith('.') else ''}{text}\r\n.")
            self._await({_ENDED, _CANCELLED}, seconds)
        except OSError:
            self._connection.sendall(b"CANCEL self\r\n")  # or it might speak later, on top of espeak-ng
            raise

    def _ask(self, command: str) -> list[str]:
        self._connection.settimeout(_ANSWER_S)
        self._connection.sendall(command.encode() + b"\r\n")
        deadline = time.monotonic() + _ANSWER_S
        values: list[str] = []
        while True:
            line = self._line(deadline)
            if line.startswith("7"):
                continue
            if not line.startswith("2"):
                raise ConnectionError
            if line[3:4] != "-":
                return values
            values.append(line[4:])

    def _await(self, events: set[str], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not events & self._events:
            self._line(deadline)

    def _line(self, deadline: float) -> str:
        self._connection.settimeout(0.05)
        while b"\r\n" not in self._unread:
            if self._closed.is_set() or time.monotonic() > deadline:
                raise TimeoutError
            with suppress(TimeoutError):
                if not (received := self._connection.recv(4096)):
                    raise ConnectionError
                self._unread += received
        raw, _, self._unread = self._unread.partition(b"\r\n")
        line = raw.decode(errors="replace")
        if line.startswith("7"):
            self._events.add(line[:3])
        return line
