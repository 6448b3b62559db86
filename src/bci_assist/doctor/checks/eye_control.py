"""Checks that the daemon is running and would restart after a crash, and that the person has been set up."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from bci_assist.calibration.origins import origin_warning
from bci_assist.daemon.ipc.client import NotRunning, replies
from bci_assist.daemon.ipc.supervisor_lock import is_supervised
from bci_assist.daemon.profile_watcher import has_consent
from bci_assist.desktop.backend import Finding
from bci_assist.doctor.findings import finding_from
from bci_assist.errors import UserError
from bci_assist.profiles.store import Profile

ANSWER_S = 3.0
NAME = "Eye control"
START = "Choose “Start eye control” in its menu, or run `bci-assist start`."
_STATES = {
    "awake": "It is running",
    "asleep": "It is running, and asleep",
    "no-signal": "It is running, with no signal",
}


class DaemonState(NamedTuple):
    """What `doctor` has learnt by asking the control socket."""

    present: bool  # it may hold the amplifier, and be using the pointer
    status: dict[str, Any]  # empty unless it has answered
    silent: bool = False  # a daemon is there, but gave no answer


def ask_daemon(command: str) -> dict[str, Any]:
    """Returns the daemon's reply. Raises `UserError` if it is not running, or is slow."""
    with closing(replies(command, ANSWER_S)) as answers:
        return next(answers, {})


def daemon_state() -> DaemonState:
    try:
        return DaemonState(True, ask_daemon("status"))
    except NotRunning:
        return DaemonState(is_supervised(), {})
    except UserError:
        return DaemonState(True, {}, silent=True)


def check_running(state: DaemonState) -> Iterator[Finding]:
    if not state.present:
        yield Finding(NAME, "It is not running just now.", START)
    elif "state" not in state.status:
        remedy = "Check again in a minute. If it stays so, restart the computer. The logs say what went wrong."
        yield Finding(NAME, "It is starting, or keeps failing.", remedy)
    elif state.status.get("supervised"):
        yield Finding(NAME, f"{_STATES[state.status['state']]}. It restarts by itself if it fails.")
    else:
        remedy = "For daily use, end it with `bci-assist stop` and start it with `bci-assist start`."
        yield Finding(NAME, f"{_STATES[state.status['state']]}. Nothing would restart it if it failed.", remedy)


def check_profile(profile: Profile) -> Iterator[Finding]:
    if profile.notice:
        yield finding_from("Profile", profile.notice)
    elif not has_consent(profile):
        detail = f"“{profile.name}” has not agreed to see flicker yet. Eye control asks before it starts."
        yield Finding("Profile", detail, "Choose “Set up” in the menu, or run `bci-assist open setup`.")
    elif profile.calibration.simulated:
        yield finding_from("Profile", origin_warning(profile.calibration))
    elif profile.calibration.looks or profile.calibration.blinks:
        yield Finding("Profile", f"“{profile.name}” is set up and calibrated.")
    else:
        yield Finding("Profile", f"“{profile.name}” is set up. It works without a calibration, and better with one.")
