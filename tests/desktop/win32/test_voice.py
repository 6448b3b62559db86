"""The voice, over a fake for SAPI's objects."""

from contextlib import closing
from types import SimpleNamespace

import pytest

from bci_assist.desktop.win32.voice import WindowsVoice
from bci_assist.winapi import sapi
from support.live import wait_for

ASYNC, PURGE, NOT_XML = 1, 2, 16


def tokens(*languages):
    made = [SimpleNamespace(GetAttribute=lambda _, each=each: each) for each in languages]
    return SimpleNamespace(Count=len(made), Item=made.__getitem__)


@pytest.fixture
def speaker(monkeypatch):
    speaker = SimpleNamespace(said=[], ends=True, result=0)

    def create(name, dynamic):
        if "Category" in name:
            return SimpleNamespace(SetId=lambda *_: None, EnumerateTokens=lambda: tokens("c07", "407"))
        voice = SimpleNamespace(Voice=tokens("809").Item(0), GetVoices=lambda: tokens("409;9", "?", "809"))
        voice.Speak = lambda text, flags: speaker.said.append((text, voice.Voice.GetAttribute(""), flags))
        voice.WaitUntilDone, voice.Status = lambda _: speaker.ends, SimpleNamespace(LastHResult=speaker.result)
        return voice

    monkeypatch.setattr(sapi, "com_client", lambda: SimpleNamespace(CreateObject=create))
    monkeypatch.setattr(sapi, "language_id", {"en-us": 0x409, "de-de": 0x407, "fi": 0xB}.get)
    with closing(WindowsVoice()) as speaker.voice:
        yield speaker


def test_markup_is_text_and_the_users_own_voice_wins_in_its_language(speaker):
    for language in ("en_US", "de-DE", "fi"):
        speaker.voice.say('<silence msec="9"/>', language)
    wait_for(lambda: len(speaker.said) == 3)
    assert speaker.said == [('<silence msec="9"/>', voice, ASYNC | NOT_XML) for voice in ("809", "407", "809")]


def test_closing_cuts_speech_off(speaker):
    speaker.ends = False
    speaker.voice.say("hello", "fi")
    wait_for(lambda: speaker.said)
    speaker.voice.close()
    assert speaker.said[-1][2] & PURGE


def test_without_sapi_there_is_no_voice(speaker, monkeypatch):
    monkeypatch.setattr(sapi, "com_client", None)
    with closing(WindowsVoice()) as voice:
        assert speaker.voice.available and not voice.available


def test_a_failure_is_logged_without_the_text(speaker, caplog):
    speaker.result = -1
    speaker.voice.say("private", "fi")
    wait_for(lambda: caplog.text)
    assert not speaker.voice.available and "private" not in caplog.text
