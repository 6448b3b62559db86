"""Runs slow work off the drawing thread, and starts bci-assist's own commands as separate processes."""

import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO

from bci_assist.daemon.ipc.client import NotRunning, ask
from bci_assist.errors import UserError

COMMAND = [sys.executable, "-P", "-m", "bci_assist"]
# On Windows a child gets no console window, and does not share ours, whose closing would end it.
_NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def in_background(work: Callable[[], object], failed: Callable[[str], None]) -> None:
    """Runs `work` on a new thread, and calls `failed` there with the message of any error."""

    def attempt() -> None:
        try:
            work()
        except (UserError, OSError) as error:
            failed(str(error))

    threading.Thread(target=attempt, daemon=True).start()


def launch(*arguments: str, errors: IO[bytes] | int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    """Starts one of bci-assist's commands, detached, so that it outlives this process."""
    return _detached([*COMMAND, *arguments], subprocess.DEVNULL, errors)


def launch_watchdog() -> IO[bytes]:
    """Starts `rollback.py`, and returns its standard input."""
    process = _detached([sys.executable, "-P", "-m", f"{__package__}.rollback"], subprocess.PIPE, subprocess.DEVNULL)
    assert process.stdin
    return process.stdin


def _detached(command: list[str], stdin: int, stderr: IO[bytes] | int) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        command,
        bufsize=0,
        stdin=stdin,
        stdout=subprocess.DEVNULL,
        stderr=stderr,
        start_new_session=True,
        creationflags=_NO_CONSOLE,
    )
    threading.Thread(target=process.wait, daemon=True).start()
    return process


def run_command(*arguments: str) -> None:
    """Runs one of bci-assist's commands to its end, and raises `UserError` with its last error line if it fails."""
    with tempfile.TemporaryFile() as errors:
        if launch(*arguments, errors=errors).wait() > 0:
            errors.seek(0)
            lines = errors.read().decode(errors="replace").splitlines() or ["That did not work. Try it again."]
            raise UserError(lines[-1].removeprefix("bci-assist: "))


def start_eye_control(profile: str | None = None) -> None:
    """Returns once the daemon runs with that profile, which can take seconds, or raises `UserError`."""
    with suppress(NotRunning):
        ask("use-profile", profile=profile) if profile else ask("status")
        return
    run_command("start", *([f"--profile={profile}"] if profile else []))
