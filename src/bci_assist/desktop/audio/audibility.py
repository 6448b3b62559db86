"""Finds out whether the call for help could be heard, without making a sound."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bci_assist.desktop.audio.sound import RATE, Sound, players

QUIET_PERCENT = 20  # sound servers scale by the cube, so this is 42 dB below full volume
_ANSWER_S = 3.0
_DUMMY_SINK = "auto_null"  # PulseAudio and PipeWire play into this when they find no sound card
_CONNECT = "Connect a loudspeaker, and choose it in the system's sound settings."
_TURN_UP = "Switch the sound on and turn it up, in the system's sound settings."


class Output(NamedTuple):
    """What the system says about the device that a player plays to."""

    percent: int | None = None  # None: the volume cannot be read
    muted: bool = False
    dummy: bool = False


class Audibility(NamedTuple):
    """The result of a check. `cause` and `remedy` are empty unless the call cannot be heard."""

    cause: str = ""
    remedy: str = ""
    player: str = ""
    percent: int | None = None

    @property
    def verdict(self) -> str:
        return self.cause and f"The call for help cannot be heard: {self.cause}."


def check_audibility(folder: Path) -> Audibility:
    """Plays silence as the siren would play, and reads that player's volume. This can take several seconds."""
    installed = players()
    if not (player := Sound(folder / "silence.wav", np.zeros(RATE // 20)).play(installed)):
        if sys.platform == "linux" and not installed:
            return Audibility("no sound player is installed", "Install the packages alsa-utils and pulseaudio-utils.")
        return Audibility("no sound device or sound server answers", _CONNECT)
    output = read_output(player)
    if output.dummy:
        return Audibility("the system has found no sound device", _CONNECT, player)
    if output.muted or output.percent == 0:
        return Audibility("the sound is muted" if output.muted else "the volume is at zero", _TURN_UP, player)
    return Audibility(player=player, percent=output.percent)


def read_output(player: str) -> Output:
    """Asks the mixers that can know about this player's device, and returns the first answer."""
    outputs = (read() for read in _MIXERS.get(Path(player).name, ()))
    return next((output for output in outputs if output != Output()), Output())


def _pipewire() -> Output:
    answer = _ask("wpctl", "get-volume", "@DEFAULT_AUDIO_SINK@")
    if not (volume := re.search(r"Volume: (\d+\.\d+)", answer)):
        return Output()
    dummy = f'node.name = "{_DUMMY_SINK}"' in _ask("wpctl", "inspect", "@DEFAULT_AUDIO_SINK@")
    return Output(round(100 * float(volume[1])), "[MUTED]" in answer, dummy)


def _pulseaudio() -> Output:
    levels = re.findall(r"(\d+)%", _ask("pactl", "get-sink-volume", "@DEFAULT_SINK@"))
    muted = "Mute: yes" in _ask("pactl", "get-sink-mute", "@DEFAULT_SINK@")
    return Output(max(map(int, levels), default=None), muted, _ask("pactl", "get-default-sink").strip() == _DUMMY_SINK)


def _alsa() -> Output:
    answer = _ask("amixer", "get", "Master") or _ask("amixer", "get", "PCM")
    levels = re.findall(r"Playback.*?\[(\d+)%\]", answer)
    switches = re.findall(r"Playback.*?\[(on|off)\]", answer)
    return Output(max(map(int, levels), default=None), set(switches) == {"off"})


def _macos() -> Output:
    answer = _ask("osascript", "-e", "get volume settings")
    level = re.search(r"output volume:(\d+)", answer)
    return Output(int(level[1]) if level else None, "output muted:true" in answer)


_MIXERS: dict[str, tuple[Callable[[], Output], ...]] = {
    "pw-play": (_pipewire, _pulseaudio),
    "paplay": (_pulseaudio,),
    "aplay": (_alsa,),
    "afplay": (_macos,),
}


def _ask(*command: str) -> str:
    """Returns a program's output in English, or nothing if it is missing or hangs."""
    with suppress(OSError, subprocess.SubprocessError):
        english = os.environ | {"LC_ALL": "C"}
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_ANSWER_S, env=english)
        return done.stdout.decode(errors="replace")
    return ""
