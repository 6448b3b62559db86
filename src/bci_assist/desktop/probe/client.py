"""Starts the input probe, and logs what reaches it. Its events are:

window              places: {window, button, field, password: [x, y, width, height]}, focus: a part or ""
move                at: [x, y]
leave
press, release      button: left, middle or right; at
double              the same, after the second press of a double click
wheel               dx, dy: notches, positive to the right and down
key-down, key-up    key: such as "a" or "shift"; modifiers; code: the same for both edges of one key
text                part: field or password; text: all that it holds
"""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

from bci_assist.errors import UserError
from bci_assist.values.geometry import Point, Rect

ProbeEvent = dict[str, Any]
_STILL_S = 0.3  # a window manager may move a new window, or slide it in


class InputLog:
    """A list of the probe's events, and the state that follows from them."""

    def __init__(self) -> None:
        self.events: list[ProbeEvent] = []

    def note(self, event: str, **facts: object) -> None:
        self.events.append({"event": event, **facts})

    def seen(self, *kinds: str, since: int = 0) -> list[ProbeEvent]:
        return [event for event in self.events[since:] if event["event"] in kinds]

    def place(self, part: str) -> Rect:
        return Rect(*self.seen("window")[-1]["places"][part])

    def focus(self) -> str:
        """Returns the name of the part that has the keyboard focus, or "" while another window has it."""
        return str(self.seen("window")[-1]["focus"])

    def pointer(self) -> Point | None:
        """Returns the pointer's position, or None unless it is over the probe."""
        heard = self.seen("move", "press", "release", "leave")
        return Point(*heard[-1]["at"]) if heard and "at" in heard[-1] else None

    def text(self, part: str = "field") -> str:
        return next((str(event["text"]) for event in reversed(self.seen("text")) if event["part"] == part), "")

    def held(self) -> set[str]:
        """Returns the buttons and keys that are down."""
        down: dict[object, str] = {}
        for event in self.seen("press", "release", "key-down", "key-up"):
            name = event.get("button") or event["key"]
            identity = event.get("code", name)
            if event["event"] in ("press", "key-down"):
                down[identity] = name
            else:
                down.pop(identity, None)
        return set(down.values())


class InputProbe(InputLog):
    """Runs the probe's window in a process of its own, and logs its events."""

    def __init__(self, environment: Mapping[str, str], patience_s: float = 30.0, password: bool = True) -> None:
        """Opens the window, and returns once it is at rest. `environment` is that of a Qt process."""
        super().__init__()
        command = [sys.executable, "-P", "-m", "bci_assist.desktop.probe.window", "field", *["password"] * password]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment, text=True, errors="replace"
        )
        self._reader = threading.Thread(target=self._read_events, args=(self.process.stdout,), daemon=True)
        self._reader.start()
        if not self.wait(lambda: self.seen("window"), patience_s):
            self.close()
            raise UserError("The test window did not open. Restart the computer, and check again.")
        for _ in range(10):
            if not self._moves():
                break

    def wait(self, condition: Callable[[], object], seconds: float) -> bool:
        """Waits for a condition. Returns False after `seconds`, or once the window has been closed."""
        deadline = time.monotonic() + seconds
        while self._reader.is_alive() and time.monotonic() < deadline:
            if condition():
                return True
            time.sleep(0.01)
        return False

    def close(self) -> None:
        self.process.kill()
        self._reader.join()
        self.process.__exit__(None, None, None)

    def _moves(self) -> bool:
        place = self.place("window")
        return self.wait(lambda: self.place("window") != place, _STILL_S)

    def _read_events(self, stream: IO[str]) -> None:
        for line in stream:
            with suppress(ValueError, TypeError):  # a library may print to the same stream
                self.note(**json.loads(line))
