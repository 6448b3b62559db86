"""Queries each window through UI Automation on its own thread, so that a hung window delays no other."""

import logging
import threading
from collections.abc import Callable, Collection

from bci_assist.winapi import automation

_log = logging.getLogger(__name__)

MOST_THREADS = 24
RETRY_S = 0.5

Step = Callable[[automation.Automation], float]  # reads once, and returns the seconds to rest


class ReaderThreads:
    """The threads of a set of windows, each repeating its window's step. Use it from one thread only."""

    def __init__(self, step_for: Callable[[int], Step]) -> None:
        self._step_for = step_for
        self._running: dict[int, tuple[threading.Thread, threading.Event]] = {}

    def keep(self, wanted: Collection[int]) -> None:
        """Runs threads for just these windows. A window whose last thread is still stuck gets no second one."""
        self._running = {window: each for window, each in self._running.items() if each[0].is_alive()}
        for window, (_, stop) in self._running.items():
            if window not in wanted:
                stop.set()
        for window in wanted:
            if window not in self._running and len(self._running) < MOST_THREADS:
                stop = threading.Event()
                thread = threading.Thread(target=_read, args=(self._step_for(window), stop), name="uia", daemon=True)
                self._running[window] = thread, stop
                thread.start()


def _read(step: Step, stop: threading.Event) -> None:
    client, rest, retry = None, 0.0, RETRY_S
    while not stop.wait(rest):
        try:
            client = client or automation.Automation()
            rest = step(client)
        except Exception as problem:  # the window has gone, hangs, or gave an invalid reply
            _log.debug("UI Automation failed: %s", type(problem).__name__)
            rest = retry = RETRY_S if client else min(2 * retry, 60.0)
