"""Whether eye control is running, and would come back after a crash."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from bci_assist.daemon.ipc.client import NotRunning, replies
from bci_assist.daemon.ipc.supervisor_lock import is_supervised
from bci_assist.desktop.backend import Finding
from bci_assist.errors import UserError

ANSWER_S = 3.0
NAME = "Eye control"
START = "Choose “Start eye control” in its menu, or run `bci-assist start`."
_STATES = {
    "awake": "It is running",
    "asleep": "It is running, and asleep",
    "no-signal": "It is running, with no signal",
}


class State(NamedTuple):
    present: bool  # it may hold the amplifier, and be using the pointer
    status: dict[str, Any]  # empty unless it has answered
    silent: bool = False  # a daemon is there, but gave no answer


def question(command: str) -> dict[str, Any]:
    """Raises `UserError` if it is not running, or is slow."""
    with closing(replies(command, ANSWER_S)) as answers:
        return next(answers, {})


def look() -> State:
    try:
        return State(True, question("status"))
    except NotRunning:
        return State(is_supervised(), {})
    except UserError:
        return State(True, {}, silent=True)


def check_running(state: State) -> Iterator[Finding]:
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
