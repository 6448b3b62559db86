"""Puts the daemon and the profiles back as the set-up wizard found them.

Run as a program, this is the watchdog of a trial with the simulated person. It reads a `Rollback` from each line of its
input, and applies the last one if the input ends without an empty line, which means that the wizard was killed.
"""

import json
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from bci_assist.daemon.ipc.client import NotRunning, ask, stop
from bci_assist.desktop.autostart import login_entry
from bci_assist.errors import UserError
from bci_assist.profiles.home import home
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.options import Connection

from .profiles import has_simulated_source, use_profile

# A command that set-up began just before it was killed can still start the simulated person for this long.
LATE_START_S = 20.0


@dataclass
class Rollback:
    """A record of what the set-up wizard has to undo."""

    last_used: str
    running: str | None = None  # the profile that eye control had
    started_here: bool = False
    was_asleep: dict[str, bool] = field(default_factory=dict)  # of each profile that set-up has used
    put_to_sleep: list[str] = field(default_factory=list)  # by set-up, and not by the person or the stop keys
    real_signal: dict[str, dict[str, Any]] = field(default_factory=dict)  # by profile: settings that a trial replaced

    def apply(self) -> None:
        """Undoes it. This never starts or wakes the daemon, and no simulation is left running or due at login."""
        try:
            with suppress(NotRunning):
                self._restore_daemon()
        finally:
            if self.has_simulated_person_running():
                with suppress(NotRunning):
                    stop()
            self._restore_stored_state()

    def has_simulated_person_running(self) -> bool:
        status = running_status()
        if (profile := status.get("profile", "")) not in self.was_asleep or not has_simulated_source(profile):
            return False
        # `--source` can put a real amplifier in place of the profile's.
        return bool(status.get("simulated", True)) or status["source"] != Connection.CONNECTED

    def _restore_daemon(self) -> None:
        now = ask("status")["profile"]
        if now not in self.was_asleep:
            return  # a carer has chosen someone else meanwhile
        if self.started_here:
            stop()
        elif self.running and self.running != now:
            use_profile(self.running)
        elif self.was_asleep[now]:
            ask("sleep")

    def _restore_stored_state(self) -> None:
        store, running = ProfileStore(), running_status().get("profile")
        if not running and store.last_used() in self.was_asleep:
            store.mark_used(self.last_used)
        for profile, was_asleep in self.was_asleep.items():
            if profile == running or not store.exists(profile):
                continue
            if was_asleep or has_simulated_source(profile):
                store.set_asleep(profile, True)
            elif profile in self.put_to_sleep:
                store.set_asleep(profile, False)
        if store.last_used() in self.was_asleep and has_simulated_source(store.last_used()):
            with suppress(ValueError):  # no entry can name this home
                login_entry(home()).turn_off()


def running_status() -> dict[str, Any]:
    try:
        return ask("status")
    except NotRunning:
        return {}


def main() -> None:
    if not (last := ["", *sys.stdin][-1].strip()):
        return
    rollback = Rollback(**json.loads(last))
    for profile, settings in rollback.real_signal.items():
        with suppress(UserError):
            ProfileStore().change(profile, settings)
    deadline, is_due = time.monotonic() + LATE_START_S, True
    while time.monotonic() < deadline:
        with suppress(UserError, OSError):
            if is_due or rollback.has_simulated_person_running():
                rollback.apply()
                is_due = False
        time.sleep(0.25)


if __name__ == "__main__":
    main()
