"""Asks the portal for the pointer, the keyboard and the monitors, and stores the permission if it allows that."""

import logging
import os
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from bci_assist.desktop.wayland.portal.connection import Options, Portal, plain
from bci_assist.values.geometry import Rect

_log = logging.getLogger(__name__)

REMEMBERING_VERSION = 2
_KEYBOARD_AND_POINTER, _MONITORS, _UNTIL_REVOKED = 3, 1, 2


class MonitorStream(NamedTuple):
    """A shared monitor's stream. The portal positions the pointer only within one of these."""

    node: int
    rect: Rect  # in the compositor's own units


class Grant(NamedTuple):
    """The handle of a started session, and the monitors that it shares."""

    session: str
    streams: tuple[MonitorStream, ...]


class ViewOnlyError(Exception):
    """The dialog was accepted without the pointer, the keyboard or any monitor."""


class RestoreToken:
    """The stored permission. Each token is good for one session, whose start returns the next."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "wayland-permission"
        self._unsaved = ""

    def read(self) -> str:
        """Reads the token afresh, since `doctor` may have used the last one. The portal rejects all but a UUID."""
        with suppress(OSError, ValueError):
            return self._unsaved or str(uuid.UUID(self.path.read_text().strip()))
        return ""

    def keep(self, token: str) -> None:
        draft = self.path.with_suffix(f".{os.getpid()}")
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with open(draft, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
                file.write(token)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.path)
            self._unsaved = ""
        except OSError as error:
            _log.warning("Cannot keep the permission for the next start: %s.", error.strerror)
            self._unsaved = token
            with suppress(OSError):
                draft.unlink()


def obtain(portal: Portal, token: RestoreToken) -> Grant:
    """Starts a session, and waits for the permission dialog if the desktop shows one."""
    remembers = portal.version("RemoteDesktop") >= REMEMBERING_VERSION
    session = portal.open_session("RemoteDesktop")
    options: Options = {"types": ("u", _KEYBOARD_AND_POINTER)}
    if remembers:
        options["persist_mode"] = "u", _UNTIL_REVOKED
        if last := token.read():
            options["restore_token"] = "s", last
    portal.request("RemoteDesktop.SelectDevices", "o", session, **options)
    # The one token covers the monitors too, and ScreenCast refuses one of its own here.
    portal.request("ScreenCast.SelectSources", "o", session, types=("u", _MONITORS), multiple=("b", True))
    results = portal.request("RemoteDesktop.Start", "os", session, "")
    streams = tuple(_stream(node, facts) for node, facts in results.get("streams", ()) if "size" in facts)
    if ~results.get("devices", 0) & _KEYBOARD_AND_POINTER or not streams:
        raise ViewOnlyError  # its token is not stored, or the dialog would never come back
    if remembers:
        token.keep(results.get("restore_token", ""))
    return Grant(session, streams)


def _stream(node: int, facts: Options) -> MonitorStream:
    known = plain(facts)
    return MonitorStream(node, Rect(*known.get("position", (0, 0)), *known["size"]))
