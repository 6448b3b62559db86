"""Starting bci-assist's own commands, so that they outlive whatever started them."""

import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import IO

from bci_assist.daemon.ipc.client import NotRunning, ask
from bci_assist.errors import UserError

COMMAND = [sys.executable, "-P", "-m", "bci_assist"]
# On Windows: no console window, and none shared with us that would end it by closing.
_APART = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def launch(*words: str, errors: IO[bytes] | int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    process = subprocess.Popen(
        [*COMMAND, *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        start_new_session=True,
        creationflags=_APART,
    )
    threading.Thread(target=process.wait, daemon=True).start()
    return process


def launch_watchdog() -> IO[bytes]:
    """Starts `handback.py`, and returns its input."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.handback"],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=_APART,
    )
    threading.Thread(target=process.wait, daemon=True).start()
    assert process.stdin
    return process.stdin


def run_to_its_end(*words: str) -> None:
    """Runs one of bci-assist's commands, and raises `UserError` with its last words if it fails."""
    with tempfile.TemporaryFile() as errors:
        if launch(*words, errors=errors).wait() > 0:
            errors.seek(0)
            lines = errors.read().decode(errors="replace").splitlines() or ["That did not work. Try it again."]
            raise UserError(lines[-1].removeprefix("bci-assist: "))


def start_eye_control(profile: str | None = None) -> None:
    """Returns once it runs with that profile, which can take seconds. Raises `UserError` with the reason if not."""
    with suppress(NotRunning):
        ask("use-profile", profile=profile) if profile else ask("status")
        return
    run_to_its_end("start", *([f"--profile={profile}"] if profile else []))
