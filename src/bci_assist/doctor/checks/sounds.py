"""Checks speech and sound silently, since a sudden noise might be taken for the call for help."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from bci_assist.desktop.audio.audibility import QUIET_PERCENT, check_audibility
from bci_assist.desktop.backend import Finding, Speaker
from bci_assist.desktop.session import backend, has_display
from bci_assist.doctor.findings import SOUND

_LISTEN = "Only a listener can tell whether the call for help is loud enough: “Set up” plays it."


def check_speech() -> Iterator[Finding]:
    with closing(_voice()) as voice:
        available = voice.available
    if available:
        yield Finding("Speech", "A voice is installed.")
    else:
        remedy = (
            "Install the package espeak-ng." if sys.platform == "linux" else "Add a voice in the system's settings."
        )
        yield Finding("Speech", "There is no voice, so typed words cannot be spoken. Typing still works.", remedy)


def check_sound() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as folder:
        found = check_audibility(Path(folder))
    if found.cause:
        yield Finding(SOUND, found.verdict, found.remedy, fatal=True)
    elif found.percent is None:
        yield Finding(SOUND, f"Sound can be played, but its volume could not be read. {_LISTEN}")
    elif found.percent < QUIET_PERCENT:
        detail = f"The volume is only {found.percent} %, so the call for help may go unheard."
        yield Finding(SOUND, detail, "Turn it up in the system's sound settings.")
    else:
        yield Finding(SOUND, f"Sound can be played, and the volume is {found.percent} %. {_LISTEN}")


def _voice() -> Speaker:
    if has_display():
        return backend().voice()
    from bci_assist.desktop.audio.speech import LinuxVoice

    return LinuxVoice()
