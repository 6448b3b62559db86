"""Keeps the tray running until the carer quits it."""

import logging
from collections.abc import Callable

from bci_assist.supervisor.child import ChildProcess
from bci_assist.supervisor.restart_policy import RestartPolicy

log = logging.getLogger(__name__)

RELEASE_AFTER_S = 0.8
HUNG_AFTER_S = 3.0
STARTUP_S = 90.0


class TrayWatchdog:
    """Restarts the tray when it dies or hangs. It calls `failed` as soon as the tray stops responding."""

    def __init__(self, failed: Callable[[], None]) -> None:
        self._failed = failed
        self._child: ChildProcess | None = None
        self._restart_policy, self._pause_s = RestartPolicy(), 0.0
        self._wanted, self._was_silent = True, False

    def poll(self, seconds: float) -> None:
        if not (child := self._child):
            self._pause_s -= seconds
            if self._wanted and self._pause_s <= 0:
                self._begin()
            return
        child.count(seconds)
        # Drawing the first icon, after the first heartbeat, can be slow.
        is_gone, is_up = child.gone.is_set(), child.heartbeats > 1
        silent = child.exit_report is None and (
            (is_gone and not self._restart_policy.fallback) or (is_up and child.silent_s > RELEASE_AFTER_S)
        )
        if silent and not self._was_silent:
            self._failed()
        self._was_silent = silent
        if is_gone or child.stuck_s > (HUNG_AFTER_S if is_up else STARTUP_S):
            self.close()
            self._restart_policy.failed(child.up_s)
            self._wanted, self._pause_s = child.exit_report != {}, self._restart_policy.pause_s
            if self._wanted:
                log.error("The tray %s. %s", "ended" if is_gone else "hung", (child.exit_report or {}).get("error", ""))

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.end()

    def _begin(self) -> None:
        try:
            self._child = ChildProcess.start("tray")
        except OSError:
            self._pause_s = 5.0
