"""Starts the witness's process, and hears it."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO

from bci_assist.desktop.witness.arrivals import Arrivals
from bci_assist.errors import UserError

_STILL_S = 0.3  # a window manager may move a new window, or slide it in


class Witness(Arrivals):
    """Runs the probe's window in a process of its own, and logs its events."""

    def __init__(self, environment: Mapping[str, str], patience_s: float = 30.0, password: bool = True) -> None:
        """Opens the window, and returns once it is at rest. `environment` is that of a Qt process."""
        super().__init__()
        command = [sys.executable, "-P", "-m", "bci_assist.desktop.witness.window", "field", *["password"] * password]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment, text=True, errors="replace"
        )
        self._hearing = threading.Thread(target=self._hear, args=(self.process.stdout,), daemon=True)
        self._hearing.start()
        if not self.wait(lambda: self.seen("window"), patience_s):
            self.close()
            raise UserError("The test window did not open. Restart the computer, and check again.")
        for _ in range(10):
            if not self._moves():
                break

    def wait(self, condition: Callable[[], object], seconds: float) -> bool:
        """Waits for a condition. Returns False after `seconds`, or once the window has been closed."""
        deadline = time.monotonic() + seconds
        while self._hearing.is_alive() and time.monotonic() < deadline:
            if condition():
                return True
            time.sleep(0.01)
        return False

    def close(self) -> None:
        self.process.kill()
        self._hearing.join()
        self.process.__exit__(None, None, None)

    def _moves(self) -> bool:
        place = self.place("window")
        return self.wait(lambda: self.place("window") != place, _STILL_S)

    def _hear(self, stream: IO[str]) -> None:
        for line in stream:
            with suppress(ValueError, TypeError):  # a library may print to the same stream
                self.note(**json.loads(line))
