"""Sends commands to the daemon. `stop` imports this module, so it must load quickly."""

import json
import time
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from typing import Any

from bci_assist.daemon.ipc.address import connect
from bci_assist.daemon.ipc.supervisor_lock import dismiss_supervisor, is_supervised
from bci_assist.errors import UserError

# A daemon that is starting answers once it has found its amplifier.
TIMEOUT_S = 20.0
_POLL_S = 0.05
# Any other command may be what crashed the daemon, and must not crash the next one too.
_SAFE_TO_RETRY = ("status", "sleep", "stop-flicker")
_NO_ANSWER = "Eye control is running but does not answer. End its process and start it again."


class NotRunning(UserError):
    """No daemon is listening on the control socket."""

    def __init__(self) -> None:
        super().__init__("Eye control is not running. Start it with `bci-assist start`.")


def replies(
    command: str, timeout: float | None = TIMEOUT_S, **options: object
) -> Generator[dict[str, Any], None, None]:
    """Sends a command, and yields each reply until the daemon hangs up."""
    with ExitStack() as cleanup:
        try:
            connection = cleanup.enter_context(connect(timeout))
            connection.sendall(json.dumps({"command": command, **options}).encode() + b"\n")
        except PermissionError:
            raise UserError("This home belongs to another user. Run the command as the user who started it.") from None
        except TimeoutError:
            raise UserError(_NO_ANSWER) from None
        except OSError:
            raise NotRunning from None
        try:
            with connection.makefile("rb") as lines:
                yield from (json.loads(line) for line in lines if line.endswith(b"\n"))
        except TimeoutError:
            raise UserError(_NO_ANSWER) from None
        except ConnectionError:
            return


def ask(command: str, **options: object) -> dict[str, Any]:
    """Sends a command and returns the reply. It waits out a restart, or a `sleep` would be lost and flicker return."""
    deadline = time.monotonic() + TIMEOUT_S
    while (reply := _first_reply(command, options)) is None:
        if not is_supervised():
            raise NotRunning
        if time.monotonic() > deadline:
            raise UserError("Eye control keeps failing. Run `bci-assist doctor`, or end it with `bci-assist stop`.")
        time.sleep(_POLL_S)
    if "error" in reply:
        raise UserError(reply["error"])
    return reply


def stop() -> None:
    """Ends the daemon and its supervisor. Returns once the flicker has ended and a new run can start."""
    was_running = dismiss_supervisor()
    with suppress(NotRunning):
        was_running |= bool(list(replies("stop")))  # the daemon hangs up last of all
    deadline = time.monotonic() + TIMEOUT_S
    while is_supervised() and time.monotonic() < deadline:
        time.sleep(_POLL_S)
    if not was_running:
        raise NotRunning


def _first_reply(command: str, options: dict[str, object]) -> dict[str, Any] | None:
    try:
        with closing(replies(command, TIMEOUT_S, **options)) as answers:
            reply = next(answers, None)
    except NotRunning:
        return None
    if reply is None and command not in _SAFE_TO_RETRY and is_supervised():
        raise UserError("Eye control failed before it could do that, and is restarting. Try again.")
    return reply
