"""Polls the daemon's status on a thread, so that a daemon that hangs does not block the tray."""

import threading
import time
from contextlib import closing
from dataclasses import dataclass

from bci_assist.daemon.ipc.client import NotRunning, replies
from bci_assist.daemon.ipc.supervisor_lock import is_supervised
from bci_assist.errors import UserError
from bci_assist.values.options import ScreenName

POLL_S = 0.25
NOT_RUNNING, STARTING, SILENT = "not running", "starting", "not answering"
_SILENCE_S = 3.0


@dataclass(frozen=True)
class DaemonStatus:
    state: str = NOT_RUNNING
    profile: str = ""
    notices: tuple[str, ...] = ()
    application: str = ""
    simulated: bool = False
    calling: bool = False  # the call for help is sounding, at the person's wish or as an alert
    alert: str = ""  # why eye control has called by itself
    headset_off: bool = False


class StatusPoller:
    """Asks the daemon for its status on a thread, so that a hung daemon cannot freeze the tray."""

    def __init__(self) -> None:
        self._latest, self._answered_at = DaemonStatus(), time.monotonic()
        self._closed = threading.Event()
        threading.Thread(target=self._follow, daemon=True).start()

    @property
    def status(self) -> DaemonStatus:
        latest, silent = self._latest, time.monotonic() - self._answered_at > _SILENCE_S
        return DaemonStatus(SILENT, latest.profile, (), latest.application, latest.simulated) if silent else latest

    def close(self) -> None:
        self._closed.set()

    def _follow(self) -> None:
        while not self._closed.is_set():
            self._latest, self._answered_at = _ask_status(), time.monotonic()
            self._closed.wait(POLL_S)


def _ask_status() -> DaemonStatus:
    try:
        # One request waits for ever. Repeated ones would fill a hung daemon's queue, and shut others out.
        with closing(replies("status", timeout=None)) as answers:
            reply = next(answers, {})
    except NotRunning:
        reply = {}
    except (UserError, OSError) as error:
        return DaemonStatus(notices=(str(error),))
    if "state" not in reply:
        # A daemon that is being restarted will flicker again, so Stop must stay within reach.
        return DaemonStatus(STARTING if is_supervised() else NOT_RUNNING)
    # After an upgrade the daemon can be an older one, which lacks some of these.
    return DaemonStatus(
        reply["state"],
        reply.get("profile", ""),
        tuple(reply.get("notices", ())),
        reply.get("application") or "",
        simulated=bool(reply.get("simulated")),
        calling=reply.get("screen") == ScreenName.HELP,
        alert=reply.get("alert") or "",
        headset_off=bool(reply.get("headset_off")),
    )


def wake() -> None:
    """Wakes the daemon. Unlike `ask`, it does not wait out a restart, or flicker could begin after a later Sleep."""
    with closing(replies("wake")) as answers:
        reply = next(answers, {"error": "Eye control is restarting. Choose Wake again."})
    if "error" in reply:
        raise UserError(reply["error"])
