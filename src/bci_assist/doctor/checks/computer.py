"""Checks the home folder, the USB ports, the login entry, speech and sound."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from bci_assist.desktop.audio.audibility import QUIET_PERCENT, check_audibility
from bci_assist.desktop.autostart import login_entry
from bci_assist.desktop.backend import Finding, Speaker
from bci_assist.desktop.session import backend, has_display
from bci_assist.doctor.findings import SOUND, finding_from
from bci_assist.profiles.home import home, make_private
from bci_assist.sources.serial.port import no_permission
from bci_assist.sources.serial.usb_ports import usb_ports

LOW_SPACE_MB = 200
_PRIVATE = ("profiles", "run", "logs")
_OTHERS_ENTER = 0o011
_LISTEN = "Only a listener can tell whether the call for help is loud enough: “Set up” plays it."


def check_storage() -> Iterator[Finding]:
    folder = home()
    existing = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110 (never raises)
    free_mb = shutil.disk_usage(existing).free // 10**6
    if free_mb < LOW_SPACE_MB:
        detail = f"The disk has only {free_mb} MB free. Eye control works, but may not be able to save changes."
        yield Finding("Storage", detail, "Empty the wastebasket, or delete files that are not needed.")
    elif not _is_writable(existing):
        remedy = "Give the folder to this account, or set BCI_ASSIST_HOME to a folder of your own."
        yield Finding("Storage", f"Nothing can be saved in {folder}.", remedy, fatal=True)
        return
    else:
        yield Finding("Storage", f"{free_mb / 1000:.1f} GB are free in {folder}.")
    yield _privacy(folder)


def check_ports() -> Iterator[Finding]:
    """Checks the permissions of the serial ports. None is opened, since that would reset some boards."""
    ports = [str(port.device) for port in usb_ports()]
    refused = [port for port in ports if sys.platform != "win32" and not os.access(port, os.R_OK | os.W_OK)]
    for port in refused:
        yield finding_from(
            "USB ports", f"{no_permission(port)} This matters only if it is the amplifier's or the LEDs'."
        )
    if ports and not refused:
        yield Finding("USB ports", f"This account may use {', '.join(ports)}.")
    elif not ports:
        yield Finding("USB ports", "No serial device is plugged in. Only some amplifiers need one.")


def check_autostart() -> Iterator[Finding]:
    if login_entry(home()).is_on():
        yield Finding("Start at login", "Eye control starts by itself at login.")
    else:
        remedy = "Tick “Start at login” in “Set up”, or run `bci-assist autostart on`."
        yield Finding("Start at login", "It is off, so somebody must start eye control after each restart.", remedy)


def _is_writable(folder: Path) -> bool:
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _privacy(folder: Path) -> Finding:
    parts = [part for name in _PRIVATE if (part := folder / name).exists()]
    if sys.platform == "win32":  # the mode says nothing there, so the access lists are set afresh
        for part in parts:
            make_private(part)
    elif any(_others_enter(part) and _others_enter(folder) for part in parts):
        remedy = f"In the folder's properties allow only its owner, or run `chmod 700 {folder}`."
        return Finding("Privacy", f"Other accounts on this computer may be able to look into {folder}.", remedy)
    return Finding("Privacy", "Only this account can read the profiles and logs.")


def _others_enter(folder: Path) -> bool:
    return bool(folder.stat().st_mode & _OTHERS_ENTER)


def check_speech() -> Iterator[Finding]:
    with closing(_voice()) as voice:
        available = voice.available
    if available:
        yield Finding("Speech", "A voice is installed.")
    else:
        is_linux = sys.platform == "linux"
        remedy = "Install the package espeak-ng." if is_linux else "Add a voice in the system's settings."
        yield Finding("Speech", "There is no voice, so typed words cannot be spoken. Typing still works.", remedy)


def check_sound() -> Iterator[Finding]:
    """Checks the sound without playing any, since a sudden noise might be taken for the call for help."""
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
