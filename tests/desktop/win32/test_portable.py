"""What differs between systems outside the backend: sounds, the help command and files that are in use."""

import io
import subprocess
import sys
import wave
from pathlib import Path

import pytest

from bci_assist.desktop.audio import siren
from bci_assist.profiles.storage import files
from bci_assist.winapi import sharing
from support.live import wait_for


@pytest.mark.only_on("linux", because="the player is a shell script")
def test_the_siren_sounds_where_no_file_can_be_written(tmp_path, monkeypatch):
    player, heard = tmp_path / "player", tmp_path / "heard"
    player.write_text(f'#!/bin/sh\ncat "$1" > {heard}.part && mv {heard}.part {heard}\n')
    player.chmod(0o700)
    monkeypatch.setattr(siren, "players", lambda: [str(player)])
    alarm = siren.Siren(Path("/dev/full/run"), "")
    alarm.start()
    wait_for(heard.exists)
    alarm.close()
    with wave.open(io.BytesIO(heard.read_bytes())) as sound:
        assert len(sound.readframes(10**6)) / 2 / sound.getframerate() == pytest.approx(2.1, abs=0.01)


def test_a_windows_help_command_keeps_its_backslashes():
    words = [r"C:\Program Files\Pager\page.exe", r"C:\notes\help.txt", "room 2"]
    line = subprocess.list2cmdline(words)
    assert siren.command_line(f" {line} ", "win32") == line
    assert not siren.command_line(" ", "win32")


@pytest.mark.only_on("win32", because="Windows splits the line")
def test_a_windows_help_command_really_runs(tmp_path):
    note = tmp_path / "the note.txt"
    script = "import sys, pathlib; pathlib.Path(sys.argv[1]).write_text(sys.argv[2])"
    alarm = siren.Siren(tmp_path, subprocess.list2cmdline([sys.executable, "-c", script, str(note), r"C:\new\%PATH%"]))
    alarm.start()
    alarm.close()
    assert wait_for(lambda: note.exists() and note.read_text()) == r"C:\new\%PATH%"


def test_a_save_waits_for_whoever_has_the_file_open(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 2, Path.replace

    def in_use(draft, path):
        if refusals:
            raise refusals.pop()
        return replace(draft, path)

    monkeypatch.setattr(sharing, "RETRIES", 3)
    monkeypatch.setattr(Path, "replace", in_use)
    files.write_text(tmp_path / "profile.toml", "new")
    assert files.read_text(tmp_path / "profile.toml") == "new"
