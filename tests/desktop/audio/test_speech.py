"""Speech, as far as it can be heard without a sound card."""

import logging
import shutil
import socket
import tempfile
import threading
import wave
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from bci_assist.desktop.audio.speech import LinuxVoice
from support.accessibility import QUIET, require
from support.live import wait_for

pytestmark = [pytest.mark.realtime, pytest.mark.only_on("linux", because="these are its voices")]


@pytest.fixture(autouse=True)
def address(monkeypatch):
    """Never the real dispatcher."""
    with tempfile.TemporaryDirectory(prefix="speech-") as folder:
        monkeypatch.setenv("SPEECHD_ADDRESS", f"unix_socket:{folder}/socket")
        for name in ("XDG_RUNTIME_DIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
            monkeypatch.setenv(name, folder)
        yield Path(folder, "socket")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leaves on PATH only an espeak-ng that runs this script."""

    def install(script):
        (tmp_path / "espeak-ng").write_text(f"#!/bin/sh\ncd '{tmp_path}'\n{script}\n")
        (tmp_path / "espeak-ng").chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))

    return install


@pytest.fixture
def espeak(install, tmp_path):
    """The real one, writing its sound and phonemes to files. Gives the phonemes, once there are so many lines."""
    require("espeak-ng")
    real = shutil.which("espeak-ng")
    (tmp_path / "phonemes").touch()
    script = f'echo "$@" >> arguments; said=$({real} -x -w sound.wav "$@") && set -f && echo $said >> phonemes'

    def heard(count):
        wait_for(lambda: (tmp_path / "phonemes").read_text().count("\n") >= count, what="speech")
        return (tmp_path / "phonemes").read_text().splitlines()

    heard.install = lambda: install(script)
    return heard


def test_espeak_speaks_in_order_and_in_each_language(espeak, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    espeak.install()
    with closing(LinuxVoice()) as voice:
        assert voice.available
        for language in ("en", "de", "fr", "es", "xx", "../en --help"):
            voice.say("secret 7", language)
        voice.say("Größe", "de_DE")
        english, german, french, spanish, unknown, nonsense, umlaut = espeak(7)
    assert len({english, german, french, spanish}) == 4
    assert unknown == nonsense == english
    assert umlaut == "gr'Y:s@"
    with wave.open(str(tmp_path / "sound.wav")) as sound:
        assert any(sound.readframes(20000))
    assert "secret" not in (tmp_path / "arguments").read_text() + caplog.text


def test_text_stays_text(espeak):
    espeak.install()
    with closing(LinuxVoice()) as voice:
        for text in ("", " \n", "--version", "[[h@l'oU]]", "<break/>", "\x0150S one\0two\ud800"):
            voice.say(text, "en")
        option, phonemes, markup, command = espeak(4)
    assert "v'3:" in option
    assert "h@l'oU" not in phonemes
    assert "br'eIk" in markup
    assert "f'Ifti" in command
    assert "t'u:" in command


def test_a_hung_voice_holds_nobody_up_and_ends_on_close(install, tmp_path):
    install(f"echo $$ > pid; exec {shutil.which('sleep')} 600")
    with closing(LinuxVoice()) as voice:
        for _ in range(40):
            voice.say("more than a pipe holds " * 5000, "en")
        pid = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
    wait_for(lambda: not psutil.pid_exists(pid))
    voice.say("after the end", "en")


def test_no_voice_is_no_error(monkeypatch, tmp_path, caplog):
    monkeypatch.setenv("PATH", str(tmp_path))
    with closing(LinuxVoice()) as voice:
        assert not voice.available
        voice.say("secret", "en")
        wait_for(lambda: "Could not speak" in caplog.text)
    assert "secret" not in caplog.text


@pytest.fixture
def dispatcher(start, address):
    """The real one, playing into a file. Gives that file."""
    require("speech-dispatcher")
    folder = address.parent
    (folder / "modules").mkdir()
    (folder / "modules" / "espeak-ng.conf").touch()
    (folder / "speechd.conf").write_text(
        'AudioOutputMethod "alsa"\nAudioALSADevice "tape"\nAddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"\n'
    )
    (folder / "alsa.conf").write_text(f'pcm.tape {{ type file; slave.pcm {{ type null }}; file "{folder}/sound" }}')
    options = ["-s", "-t", "0", "-C", folder, "-L", folder, "-P", folder / "pid", "-c", "unix_socket", "-S", address]
    start(["env", f"ALSA_CONFIG_PATH={folder}/alsa.conf", "speech-dispatcher", *options], **QUIET)

    def answers():
        with socket.socket(socket.AF_UNIX) as client:
            if client.connect_ex(str(address)):
                return None
            client.sendall(b"LIST OUTPUT_MODULES\r\n")
            return client.recv(4096)

    if b"espeak-ng" not in wait_for(answers):
        pytest.skip("speech-dispatcher-espeak-ng is not installed")
    return folder / "sound"


def test_the_dispatcher_is_preferred_and_logs_no_text(dispatcher, install, tmp_path):
    install(": > used")
    with closing(LinuxVoice()) as voice:
        voice.say(".\r\n.\r\nQUIT\r\nsecret <words>", "en")
        wait_for(lambda: dispatcher.exists() and len(dispatcher.read_bytes().strip(b"\0")) > 20000, what="sound")
    assert not (tmp_path / "used").exists()
    assert not any(b"secret" in log.read_bytes() for log in dispatcher.parent.rglob("*.log"))


@pytest.mark.parametrize("module", [b"dummy", b"mary-generic", b"espeak-ng"])
def test_a_dispatcher_with_no_sound_or_no_private_voice_is_not_given_the_text(espeak, address, monkeypatch, module):
    monkeypatch.setattr("bci_assist.desktop.audio.speech._ANSWER_S", 0.5)
    espeak.install()
    commands = []
    # As the real one without sound: it begins, and never ends.
    answers = {b"LIST OUTPUT_MODULES": b"250-%b\r\n250 OK\r\n" % module, b"": b"", b".": b"225 OK\r\n701 BEGIN\r\n"}

    def serve():
        with suppress(OSError), server.accept()[0] as client, client.makefile("rb") as lines:
            for line in lines:
                commands.append(line)
                client.sendall(answers.get(line.strip(), b"250 OK\r\n"))

    with socket.create_server(str(address), family=socket.AF_UNIX) as server, closing(LinuxVoice()) as voice:
        threading.Thread(target=serve, daemon=True).start()
        voice.say("secret", "en")
        espeak(1)
        wait_for(lambda: commands)
    assert b"secret" not in b"".join(commands)
