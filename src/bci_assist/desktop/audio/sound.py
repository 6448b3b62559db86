"""Plays samples through whatever player the system has, on a full disk too."""

import io
import os
import shutil
import subprocess
import sys
import threading
import time
import wave
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bci_assist.values.eeg import Floats

RATE = 22050
_PLAYERS = ("pw-play", "paplay", "aplay", "afplay")
_QUIET = subprocess.DEVNULL
# A player whose server is there but links nothing never ends. It is then tried last for a while.
_HUNG_AFTER_S, _TRIED_LAST_FOR_S = 2.5, 120.0
_tried_last_until: dict[str, float] = {}


def players() -> list[str]:
    """Returns the paths of the installed sound players, best first."""
    return list(filter(None, map(shutil.which, _PLAYERS)))


def wav(samples: Floats) -> bytes:
    raw = io.BytesIO()
    with wave.open(raw, "wb") as file:
        file.setparams((1, 2, RATE, len(samples), "NONE", ""))
        file.writeframes((samples * 32767).astype("<i2").tobytes())
    return raw.getvalue()


class Sound:
    """A WAV clip in memory. For players that need a file, it is saved to `path` early, while the disk has room."""

    def __init__(self, path: Path, samples: Floats) -> None:
        self._path, self._wav = path, wav(samples)
        self._seconds = len(samples) / RATE
        if sys.platform == "darwin":
            with suppress(OSError):
                self._keep()

    def play(self, candidates: Sequence[str], stopped: threading.Event | None = None) -> str:
        """Plays to the end or until `stopped`, and returns the player that did it, or nothing if none could.

        A player can be installed and yet have no server or device to play through, so each is tried.
        """
        if self._play_on_windows():
            return "winsound"
        stopped, now = stopped or threading.Event(), time.monotonic()
        in_order = sorted(candidates, key=lambda player: now < _tried_last_until.get(player, now))
        return next((player for player in in_order if self._play_through(player, stopped)), "")

    def _play_through(self, player: str, stopped: threading.Event) -> bool:
        deadline = time.monotonic() + self._seconds + _HUNG_AFTER_S
        with suppress(OSError), self._start(player) as process:
            while process.poll() is None:
                if stopped.wait(0.02):
                    process.kill()
                    return True
                if time.monotonic() > deadline:
                    process.kill()
                    _tried_last_until[player] = deadline + _TRIED_LAST_FOR_S
                    return False
            return process.returncode == 0
        return False

    def _start(self, player: str) -> "subprocess.Popen[bytes]":
        if sys.platform == "linux":
            with os.fdopen(os.memfd_create("sound"), "w+b") as memory:
                memory.write(self._wav)
                memory.seek(0)
                return subprocess.Popen([player, "/dev/stdin"], stdin=memory, stdout=_QUIET, stderr=_QUIET)
        self._keep()
        return subprocess.Popen([player, self._path], stdin=_QUIET, stdout=_QUIET, stderr=_QUIET)

    def _play_on_windows(self) -> bool:
        """Plays through winsound and blocks, since that cannot play from memory asynchronously."""
        if sys.platform == "win32":
            import winsound

            with suppress(RuntimeError):
                winsound.PlaySound(self._wav, winsound.SND_MEMORY | winsound.SND_NODEFAULT)
                return True
        return False

    def _keep(self) -> None:
        if not (self._path.exists() and self._path.read_bytes() == self._wav):
            self._path.write_bytes(self._wav)


def ring_bell() -> None:
    """Sounds the system's beep, as the last resort when no player works."""
    if sys.platform == "win32":
        import winsound

        with suppress(RuntimeError):
            winsound.Beep(960, 700)
    elif sys.platform == "darwin":
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(["/usr/bin/osascript", "-e", "beep 3"], stdin=_QUIET, capture_output=True, timeout=5)
    else:
        from Xlib import display, error

        with suppress(error.DisplayError, error.XauthError, error.ConnectionClosedError, OSError):
            connection = display.Display()
            connection.bell(100)
            connection.sync()
            connection.close()
