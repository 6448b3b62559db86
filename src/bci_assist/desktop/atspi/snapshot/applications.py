"""Lists the applications on the accessibility bus. It asks only the registry and the bus, never an application."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress

from bci_assist.desktop.atspi.bus import DESKTOP, Bus, NoAnswerError, Node, RefusedError
from bci_assist.desktop.common.threads import start_polling

_CHECK_S = 2.0
_SOON_S = (0.05, 0.15, 0.3, 0.5, 1.0)  # an application may join the bus just after its window appears
_RECONNECT_S = 1.0


class ApplicationList:
    """Keeps `applications` up to date on a thread, and calls `on_change` when it changes."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.applications: dict[Node, int] = {}  # their process ids; replaced atomically
        self._on_change = on_change
        self._closed, self._wake = threading.Event(), threading.Event()
        self.thread = start_polling("snapshot", self._follow, self._closed, _RECONNECT_S, self._clear)

    def stop(self) -> None:
        self._closed.set()
        self._wake.set()

    def expect(self) -> None:
        """Checks more often for a while, because a new process has opened a window."""
        self._wake.set()

    def _clear(self) -> None:
        self.applications = {}

    def _follow(self) -> None:
        pauses = iter(_SOON_S)
        with closing(Bus()) as bus:
            while not self._closed.is_set():
                with suppress(NoAnswerError):
                    self._read(bus)
                if self._wake.wait(next(pauses, _CHECK_S)):
                    self._wake.clear()
                    pauses = iter(_SOON_S)

    def _read(self, bus: Bus) -> None:
        found = {}
        for node in (Node(*child) for child in bus.call(DESKTOP, "Accessible.GetChildren")[0]):
            with suppress(RefusedError):
                found[node] = self.applications.get(node) or bus.process_id(node.application)
        if found != self.applications:
            self.applications = found
            self._on_change()
