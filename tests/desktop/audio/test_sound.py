"""Whether the call for help can be heard, with the real players."""

import os
import shutil
from contextlib import closing

import pytest

from bci_assist.desktop.audio.audibility import Output, check_audibility, read_output
from bci_assist.desktop.audio.siren import PITCHES_HZ, Siren
from bci_assist.desktop.audio.tones import PITCH_HZ, Tones
from bci_assist.doctor.checks.computer import check_sound
from bci_assist.doctor.findings import level
from bci_assist.values.intents import Gesture
from support import sound
from support.accessibility import require
from support.live import wait_for

pytestmark = pytest.mark.only_on("linux", because="elsewhere there are other sound players")
no_sound, loudspeaker, pipewire = sound.no_sound, sound.loudspeaker, sound.pipewire
SINK = "@DEFAULT_AUDIO_SINK@"


def doctor_says(kind, words):
    (finding,) = check_sound()
    return level(finding) == kind and words in finding.detail


def test_players_with_nothing_to_play_through_are_a_problem(no_sound):
    require("aplay")
    assert doctor_says("problem", "no sound device or sound server answers")


def test_the_siren_and_the_tones_pass_over_players_that_have_no_server(loudspeaker, tmp_path):
    require("pw-play")
    assert doctor_says("ok", "volume could not be read") and not loudspeaker()
    Tones(tmp_path).play(Gesture.HOLD)
    wait_for(lambda: PITCH_HZ[Gesture.HOLD] in loudspeaker(), what="the tone")
    with closing(Siren(tmp_path, "")) as siren:
        siren.start()
        wait_for(lambda: set(PITCHES_HZ) <= loudspeaker(), what="the siren")


def test_a_player_that_hangs_is_passed_over(pipewire, loudspeaker, tmp_path):
    """With nothing to link its stream, pw-play waits for ever."""
    assert check_audibility(tmp_path).player == shutil.which("aplay")


@pytest.mark.parametrize("programs", [("pw-play", "wpctl"), ("paplay", "pactl")])
def test_a_sound_server_is_asked_for_its_device_and_its_volume(pipewire, tmp_path, monkeypatch, programs):
    require(*programs)
    pipewire.link_streams()
    pipewire.serve_pulseaudio()
    for program in programs:
        (tmp_path / program).symlink_to(shutil.which(program))

    def comes_to(kind, words):
        with monkeypatch.context() as patch:
            patch.setenv("PATH", str(tmp_path))
            wait_for(lambda: doctor_says(kind, words), what=words)

    pipewire.add_sink("auto_null")
    comes_to("problem", "has found no sound device")
    pipewire.run("pw-cli", "destroy", "auto_null")
    pipewire.add_sink("room")
    comes_to("ok", "the volume is 100 %")
    for change, kind, words in (
        (("set-volume", SINK, "0.1"), "note", "only 10 %"),
        (("set-volume", SINK, "0"), "problem", "the volume is at zero"),
        (("set-mute", SINK, "1"), "problem", "the sound is muted"),
    ):
        pipewire.run("wpctl", *change)
        comes_to(kind, words)


@pytest.mark.parametrize(
    ("player", "mixer", "answer", "wanted"),
    [
        ("aplay", "amixer", "  Mono: Playback 64 [74%] [-17.25dB] [off]", Output(74, muted=True)),
        ("aplay", "amixer", " Front Left: Playback 0 [0%] [off]\n Front Right: Playback 9 [30%] [on]", Output(30)),
        ("afplay", "osascript", "output volume:44, input volume:0, output muted:true", Output(44, muted=True)),
        ("afplay", "osascript", "output volume:missing value, output muted:missing value", Output()),
    ],
)
def test_the_answers_of_mixers_that_need_a_real_sound_card(tmp_path, monkeypatch, player, mixer, answer, wanted):
    (tmp_path / mixer).write_text(f"#!/bin/sh\necho '{answer}'\n")
    (tmp_path / mixer).chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert read_output(player) == wanted
