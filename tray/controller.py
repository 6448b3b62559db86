"""Holds the tray's state and commands, whichever toolkit draws them."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue

from bci_assist.daemon.ipc.client import NotRunning, ask, stop
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

from .processes import in_background, run_command, start_eye_control
from .profiles import has_simulated_source, use_profile
from .status import NOT_RUNNING, SILENT, STARTING, StatusPoller, wake

WINDOWS = {
    "setup": "Set up",
    "calibrate": "Calibrate",
    "signal": "Signal check",
    "settings": "Settings",
    "profiles": "Profiles",
    "doctor": "Check this computer",
}


@dataclass(frozen=True)
class TrayState:
    """All that the icon and the menu show at one moment."""

    state: str
    profile: str
    profiles: tuple[str, ...]
    notices: tuple[str, ...]
    simulated: bool = False
    calling: bool = False
    alert: str = ""
    headset_off: bool = False


class TrayController:
    """Carries out the tray's commands in the background, so no method waits. Errors are queued in `messages`."""

    def __init__(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        self._is_wanted = is_wanted
        self.messages: SimpleQueue[str] = SimpleQueue()
        self.closed = False
        self._poller, self._store = StatusPoller(), ProfileStore()
        self._idle = threading.Event()  # no start of ours is under way
        self._idle.set()
        self._failure = ""

    def view(self) -> TrayState:
        if not self._is_wanted():
            self.close()
        status = self._poller.status
        state = STARTING if not self._idle.is_set() and status.state in (NOT_RUNNING, SILENT) else status.state
        if state != NOT_RUNNING:
            self._failure = ""
        notices = (*status.notices, self._failure)
        try:
            profile, profiles = status.profile or self._store.last_used(), tuple(self._store.names())
        except (UserError, OSError) as error:
            profile, profiles, notices = status.profile, (), (*notices, str(error))
        simulated = status.simulated or (bool(profile) and has_simulated_source(profile))
        notices = tuple(notice for notice in notices if notice and not (status.alert and status.alert in notice))
        return TrayState(state, profile, profiles, notices, simulated, status.calling, status.alert, status.headset_off)

    def sleep(self, command: str = "sleep") -> None:
        """Sends the daemon `command`, which is any of those that end the flicker."""
        self._do(partial(self._sleep, command))

    def wake(self) -> None:
        self._do(wake)

    def use(self, profile: str) -> None:
        self._do(partial(self._use, profile))

    def start(self) -> None:
        if self._idle.is_set():
            self._idle.clear()
            in_background(self._start, self._not_started)

    def end(self) -> None:
        self._do(stop)

    def open(self, window: str) -> None:
        self._do(partial(run_command, "open", window))

    def close(self) -> None:
        self.closed = True
        self._poller.close()

    def _do(self, work: Callable[[], object]) -> None:
        in_background(work, self.messages.put)

    def _use(self, profile: str) -> None:
        if remark := use_profile(profile):
            self.messages.put(f"{profile} is in use. {remark}")

    def _sleep(self, command: str) -> None:
        if not self._idle.is_set():
            # There may be no daemon to tell yet. It reads this flag as it starts.
            with suppress(UserError, OSError):
                self._store.set_asleep(self._store.last_used(), True)
            with suppress(NotRunning):
                ask(command)
                return
            self._idle.wait()
        ask(command)

    def _start(self) -> None:
        try:
            settings = self._store.load_or_last_good(self._store.last_used()).settings
            if settings.safety.flicker_consent or settings.blinks_alone:
                start_eye_control()
            else:
                self.open("setup")
        finally:
            self._idle.set()

    def _not_started(self, reason: str) -> None:
        self._failure = f"Eye control could not start. {reason}"
        self.messages.put(self._failure)
