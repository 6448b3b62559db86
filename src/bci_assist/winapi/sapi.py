"""Wraps SAPI 5, the speech interface of Windows, within our own process."""

from contextlib import suppress
from ctypes.wintypes import DWORD, LPCWSTR
from typing import Any, NamedTuple

from bci_assist.winapi.dll import com_client, function

_locale_id = function("kernel32", "LocaleNameToLCID", DWORD, LPCWSTR, DWORD)

_ASYNC, _PURGE, _NOT_XML = 1, 2, 16
_NEUTRAL_NAMES_TOO = 0x08000000
_ADDED_IN_SETTINGS = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Speech_OneCore\Voices"


class InstalledVoice(NamedTuple):
    token: Any
    languages: str  # their numbers in hexadecimal, such as "409;9"


def language_id(name: str) -> int:
    return int(_locale_id(name, _NEUTRAL_NAMES_TOO)) & 0xFFFF


class Sapi:
    """A speech engine, for the thread that created it. Any call may raise."""

    def __init__(self) -> None:
        self._client = com_client()
        self._voice = self._client.CreateObject("SAPI.SpVoice", dynamic=True)

    def voices(self) -> list[InstalledVoice]:
        """Returns the installed voices, the user's own choice first."""
        tokens = [self._voice.Voice, *_each(self._voice.GetVoices())]
        with suppress(Exception):
            category = self._client.CreateObject("SAPI.SpObjectTokenCategory", dynamic=True)
            category.SetId(_ADDED_IN_SETTINGS, False)
            tokens += _each(category.EnumerateTokens())
        return [InstalledVoice(token, _languages(token)) for token in tokens]

    def begin(self, text: str, voice: InstalledVoice | None) -> None:
        if voice:
            self._voice.Voice = voice.token
        self._voice.Speak(text, _ASYNC | _NOT_XML)

    def wait(self, seconds: float) -> bool:
        """Waits, and returns whether the speech has ended. Raises if it failed, as with no loudspeaker."""
        done = bool(self._voice.WaitUntilDone(round(1000 * seconds)))
        if done and self._voice.Status.LastHResult < 0:
            raise OSError("The voice failed")
        return done

    def stop(self) -> None:
        self._voice.Speak("", _ASYNC | _PURGE | _NOT_XML)


def _each(tokens: Any) -> list[Any]:
    return [tokens.Item(index) for index in range(tokens.Count)]


def _languages(token: Any) -> str:
    with suppress(Exception):
        return str(token.GetAttribute("Language"))
    return ""
