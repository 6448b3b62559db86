"""Keeps one daemon running."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from bci_assist.daemon.ipc.supervisor_pipe import Message
from bci_assist.desktop.backend import Backend
from bci_assist.errors import UserError
from bci_assist.profiles.home import runtime_folder
from bci_assist.supervisor.child import ChildProcess
from bci_assist.supervisor.restart_policy import LAST_GOOD_AFTER, RestartPolicy

if TYPE_CHECKING:
    from bci_assist.desktop.audio.siren import Siren

log = logging.getLogger(__name__)

RELEASE_AFTER_S = 0.65
HUNG_AFTER_S = 2.0
# In a crash loop the computer may simply be too slow.
LENIENT_HUNG_AFTER_S, LENIENT_FOR_S = 20.0, 300.0
SPARE_KEPT_S = 30.0
STARTUP_S = 90.0
ENDING_S = 2.0
_FAILS_AT_START = {"error": "Eye control fails as it starts. `bci-assist doctor` may say why."}


class DaemonWatchdog:
    """Restarts the daemon when it dies or hangs, and releases any key or button that it left down."""

    def __init__(
        self, desktop: Backend, orders: Message, report: Callable[[Message], None], child: ChildProcess | None
    ) -> None:
        """`report` is told how the first start went. `child` is a daemon that has outlived its supervisor."""
        self._desktop, self._orders, self._report = desktop, orders, report
        self._child = child
        self._spare: ChildProcess | None = None
        self._restart_policy, self._pause_s = RestartPolicy(), 0.0
        self._released, self._spare_for_s = False, 0.0
        self.was_up = child is not None
        self._siren: Siren | None = None

    def poll(self, seconds: float) -> bool:
        """Checks on the daemon after `seconds`. Returns False once supervision should end."""
        if not (child := self._child):
            self._pause_s -= seconds
            if self._pause_s <= 0:
                self._begin()
            return True
        child.count(seconds)
        if child.gone.is_set():
            return self._on_exit(child, "ended")
        if child.state is None:
            return child.stuck_s < STARTUP_S or self._on_exit(child, "did not come up")
        self._note_up(child.state)
        if child.silent_s > RELEASE_AFTER_S and not self._released:
            self._desktop.release_all()
        self._released = child.silent_s > RELEASE_AFTER_S
        self._manage_spare(seconds, needed=child.stuck_s > RELEASE_AFTER_S)
        is_lenient = self._restart_policy.fallback and child.up_s < LENIENT_FOR_S
        return child.stuck_s < (LENIENT_HUNG_AFTER_S if is_lenient else HUNG_AFTER_S) or self._on_exit(child, "hung")

    def request_release(self) -> None:
        if self._child and self._child.state:
            self._child.tell(let_go=True)

    def close(self) -> None:
        if child := self._child:
            child.tell(stop=True)
            child.gone.wait(ENDING_S if child.state else 0.0)
            child.end()
            if child.state and child.exit_report is None:
                self._desktop.release_all()
        if self._spare:
            self._spare.end()
        self._stop_siren()

    def _begin(self) -> None:
        spare, self._spare = self._spare, None
        if spare and spare.gone.is_set():
            spare.end()
            spare = None
        try:
            self._child = spare or ChildProcess.start("daemon")
        except OSError as error:
            log.error("The daemon could not be started: %s", error.strerror)
            self._pause_s = 1.0
            return
        self._child.tell(orders=self._orders | {"fallback": self._restart_policy.fallback})

    def _note_up(self, state: Message) -> None:
        self._orders["resume"] = state
        if not self.was_up:
            self.was_up = True
            self._orders["options"]["profile"] = state["profile"]  # the profile that the options were meant for
            self._report({"up": state})
        self._stop_siren()

    def _manage_spare(self, seconds: float, needed: bool) -> None:
        """Preloads a second daemon while the first is silent. Keeping one all the time would cost 100 MiB."""
        self._spare_for_s = SPARE_KEPT_S if needed else self._spare_for_s - seconds
        if needed and not self._spare:
            with suppress(OSError):
                self._spare = ChildProcess.start("daemon")
        elif self._spare and self._spare_for_s < 0:
            self._spare.end()
            self._spare = None

    def _on_exit(self, child: ChildProcess, what: str) -> bool:
        child.end()
        self._child = None
        if child.exit_report == {}:
            return False
        if child.state:
            self._desktop.release_all()
            self._orders["resume"] = child.state
        log.error("The daemon %s. %s", what, (child.exit_report or {}).get("error", ""))
        if self.was_up and child.exit_report and child.exit_report.get("running"):
            self._pause_s = 1.0  # the old daemon is slow to die, or someone has used `run` meanwhile
            return True
        self._restart_policy.failed(child.up_s)
        refused = child.exit_report and not self.was_up
        if refused or (self._restart_policy.is_persistent and not self.was_up and not self._orders["at_login"]):
            self._report(child.exit_report or _FAILS_AT_START)
            return False
        try:
            self._desktop.require_session()
        except UserError:
            log.info("The desktop session has ended.")
            return False
        self._orders["restarted"], self._pause_s = True, self._restart_policy.pause_s
        if self._restart_policy.failures >= LAST_GOOD_AFTER:
            self._orders["resume"] = self._orders.get("resume", {}) | {"calling": True}
        if self._restart_policy.is_persistent:
            self._call_for_help()
        return True

    def _call_for_help(self) -> None:
        """Sounds the siren from here, since no daemon stays up for long enough to do it."""
        from bci_assist.desktop.audio.siren import Siren

        self._siren = self._siren or Siren(runtime_folder(), self._orders["resume"].get("help_command", ""))
        self._siren.start()

    def _stop_siren(self) -> None:
        if self._siren:
            self._siren.close()
