"""Real sound players, playing into a file or into a private PipeWire. Nothing reaches a real loudspeaker."""

import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from bci_assist.desktop.audio import sound
from support.accessibility import QUIET, require
from support.live import process, wait_for

_CLIENT = """
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert, support.* = support/libspa-support }
context.modules = [
    { name = libpipewire-module-protocol-native }
    { name = libpipewire-module-client-node }
    { name = libpipewire-module-adapter }
    { name = libpipewire-module-metadata }
    { name = libpipewire-module-%s }
]
"""
_PULSE_SERVER = _CLIENT % 'protocol-pulse, args = { server.address = [ "unix:native" ] }'
# The parts of WirePlumber that link streams and keep the default device. It looks for no sound card.
_WIREPLUMBER = f"""{_CLIENT % "session-manager"}
context.properties = {{ wireplumber.script-engine = lua-scripting }}
wireplumber.components = [
    {{ name = libwireplumber-module-lua-scripting, type = module }}
    {{ name = libwireplumber-module-metadata, type = module }}
    {{ name = libwireplumber-module-default-nodes, type = module }}
    {{ name = policy.lua, type = config/lua }}
]
"""


@pytest.fixture
def no_sound(monkeypatch):
    """The players stay installed, and find no server and no device. Yields the folder in which they look."""
    # Not under tmp_path: a socket's path may have only 107 bytes.
    with tempfile.TemporaryDirectory(prefix="sound-", ignore_cleanup_errors=True) as folder:
        Path(folder, "alsa.conf").touch()
        monkeypatch.setenv("ALSA_CONFIG_PATH", f"{folder}/alsa.conf")
        monkeypatch.setenv("PIPEWIRE_RUNTIME_DIR", folder)
        monkeypatch.setenv("PULSE_RUNTIME_PATH", folder)
        monkeypatch.setenv("PULSE_SERVER", f"unix:{folder}/native")
        monkeypatch.setattr(sound, "_tried_last_until", {})
        yield Path(folder)


@pytest.fixture
def loudspeaker(no_sound):
    """Plain ALSA, with a file for its device. Returns a function that gives the pitches last played, in Hz."""
    require("aplay")
    played = no_sound / "played.raw"
    (no_sound / "alsa.conf").write_text(f'pcm.default {{ type file slave.pcm {{ type null }} file "{played}" }}')
    return lambda: pitches(played, sound.RATE)


def pitches(path, rate):
    """The strongest frequency of each loud twentieth of a second in a file of 16-bit samples."""
    raw, size = path.read_bytes() if path.exists() else b"", rate // 20
    frames = np.frombuffer(raw[: len(raw) // (2 * size) * 2 * size], "<i2").reshape(-1, size)
    return {20 * int(np.abs(np.fft.rfft(frame)).argmax()) for frame in frames if frame.std() > 1000}


class PipeWire:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self._start("pipewire")
        wait_for((folder / "pipewire-0").exists, what="PipeWire")

    def link_streams(self):
        (configuration := self._folder / "wireplumber.conf").write_text(_WIREPLUMBER)
        self._start("wireplumber", "-c", configuration)

    def serve_pulseaudio(self):
        (configuration := self._folder / "pulse.conf").write_text(_PULSE_SERVER)
        self._start("pipewire", "-c", configuration)
        wait_for((self._folder / "native").exists, what="the PulseAudio socket")

    def add_sink(self, name):
        properties = f"factory.name=support.null-audio-sink node.name={name} media.class=Audio/Sink object.linger=true"
        self.run("pw-cli", "create-node", "adapter", f"{{ {properties} audio.position=[MONO] }}")
        wait_for(lambda: name in self.run("wpctl", "inspect", "@DEFAULT_AUDIO_SINK@"), what="the default sink")

    def run(self, *command):
        return subprocess.run(command, capture_output=True, text=True, timeout=20).stdout

    def _start(self, *command):
        self._stack.enter_context(process(command, **QUIET))


@pytest.fixture
def pipewire(no_sound, monkeypatch):
    require("pipewire", "wireplumber", "pw-play")
    monkeypatch.setenv("XDG_STATE_HOME", str(no_sound))
    with ExitStack() as stack:
        yield PipeWire(no_sound, stack)
