"""Starts and monitors supervised processes."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from bci_assist.daemon.ipc.supervisor_pipe import Message, receive, send


def spawn(*arguments: str, detached: bool = False) -> tuple[int, int, int]:
    """Runs one of our modules. Returns its process id, and the pipes from it and to it."""
    (its_input, writing), (reading, its_output) = os.pipe(), os.pipe()
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", *arguments],
            stdin=its_input,
            stdout=its_output,
            stderr=subprocess.DEVNULL,
            start_new_session=detached,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        os.close(reading)
        os.close(writing)
        raise
    finally:
        os.close(its_input)
        os.close(its_output)
    threading.Thread(target=process.wait, daemon=True).start()
    return process.pid, reading, writing


class ChildProcess:
    """A supervised process, known by its pipes. They close however it dies, even if it was only adopted."""

    def __init__(self, pid: int, reading: int, writing: int) -> None:
        self.pid, self._writing = pid, writing
        self.state: Message | None = None  # None until it is up
        self.exit_report: Message | None = None  # set if it ended on purpose
        self.heartbeats = 0
        self.gone = threading.Event()
        # These count the supervisor's own ticks, so that a suspended or overloaded computer is not taken for a hang.
        # `silent_s` is the time since a heartbeat, and `stuck_s` since any message, including "still working".
        self.silent_s = self.stuck_s = self.up_s = 0.0
        threading.Thread(target=self._listen, args=(reading,), daemon=True).start()

    @classmethod
    def start(cls, role: str) -> "ChildProcess":
        return cls(*spawn("bci_assist.cli.running.supervised", role))

    def tell(self, **message: object) -> None:
        send(self._writing, message)

    def count(self, seconds: float) -> None:
        self.silent_s += seconds
        self.stuck_s += seconds
        self.up_s += seconds * (self.state is not None)

    def end(self) -> None:
        if not self.gone.is_set():
            with suppress(OSError):
                os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self.gone.wait(1.0)
        os.close(self._writing)

    def _listen(self, pipe: int) -> None:
        receive(pipe, self._on_message)
        self.gone.set()

    def _on_message(self, message: Message) -> None:
        self.pid = message.get("pid", self.pid)  # on Windows, what we started may be only a launcher
        self.exit_report = message.get("last", self.exit_report)
        if "state" in message:
            self.state, self.silent_s = message["state"], 0.0
            self.heartbeats += 1
        self.stuck_s = 0.0
