"""Carries out the wizard's requests to the daemon, in order and off the window's thread."""

import json
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from typing import IO, Any

from PySide6.QtCore import QObject, Signal

from bci_assist.daemon.ipc.client import ask
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

from ...processes import launch_watchdog, start_eye_control
from ...profiles import has_simulated_source
from ...rollback import Rollback, running_status
from ...status import wake

Callback = Callable[[str], None]  # is given what went wrong, or nothing


class DaemonWorker(QObject):
    """Starts, pauses and switches the daemon for the wizard, and records how to undo that in a `Rollback`."""

    _answered = Signal(object, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = ThreadPoolExecutor(1)
        self._rollback: Rollback | None = None
        self._watchdog: IO[bytes] | None = None
        self._cancelled = threading.Event()  # the start that is under way is no longer wanted
        self._answered.connect(self._pass_on)

    def remember(self, profile: str) -> None:
        """Records the present state. Call it before anything, such as calibrating, switches to this profile."""
        self._do(lambda: self._remember(profile))

    def before_change(self, profile: str, begins_flicker: bool, real_signal: dict[str, Any] | None) -> None:
        """Waits until the profile can be written with no flicker or simulated person starting at once.

        `real_signal` is None unless the source becomes simulated. It holds the settings that the trial replaces.
        """

        def prepare() -> None:
            rollback = self._remember(profile)
            rollback.real_signal = {profile: real_signal} if real_signal else {}
            if real_signal is None:
                self._dismiss_watchdog()
            else:
                self._watchdog = self._watchdog or launch_watchdog()
                self._tell_watchdog()
            if begins_flicker or real_signal is not None:
                self._sleep_if_running(rollback, profile)

        self._worker.submit(prepare).result()

    def start(self, profile: str, callback: Callback) -> None:
        self._cancelled = cancelled = threading.Event()
        self._do(lambda: self._start(profile, cancelled), callback)

    def cancel_start(self) -> None:
        """Makes a start that is still under way end asleep."""
        self._cancelled.set()

    def hand_over(self, profile: str, start: bool, callback: Callback) -> None:
        self._cancelled = cancelled = threading.Event()

        def hand_over() -> None:
            if start:
                self._start(profile, cancelled)
            else:
                self._roll_back()
            if not cancelled.is_set() and (start or not running_status()):
                ProfileStore().mark_used(profile)

        self._do(hand_over, callback)

    def end_trial(self, callback: Callback) -> None:
        self._do(self._roll_back, callback)

    def pause(self, profile: str) -> None:
        """Sleeps, to keep a beginner's clicks off the wizard. Someone who opened it by eye keeps their control."""

        def sleep() -> None:
            rollback = self._remember(profile)
            if rollback.running != profile or rollback.was_asleep[profile] or has_simulated_source(profile):
                self._sleep_if_running(rollback, profile)

        self.cancel_start()
        self._do(sleep)

    def stop_flicker_of_others(self, profile: str) -> None:
        def sleep() -> None:
            running = running_status().get("profile", profile)
            if running != profile and not ProfileStore().load_or_last_good(running).settings.blinks_alone:
                ask("sleep")

        self._do(sleep)

    def roll_back(self) -> None:
        self.cancel_start()
        self._do(self._roll_back)

    def wait(self) -> None:
        self._worker.submit(lambda: None).result()

    def _remember(self, profile: str) -> Rollback:
        store = ProfileStore()
        self._rollback = rollback = self._rollback or Rollback(store.last_used())
        if rollback.running is None and not rollback.started_here:  # someone may have started it meanwhile
            rollback.running = running_status().get("profile")
        rollback.was_asleep.setdefault(profile, store.exists(profile) and store.load(profile).asleep)
        self._tell_watchdog()
        return rollback

    def _sleep_if_running(self, rollback: Rollback, profile: str) -> None:
        status = running_status()
        if status.get("profile") == profile and status["state"] != "asleep":
            ask("sleep")
            rollback.put_to_sleep.append(profile)
            self._tell_watchdog()

    def _start(self, profile: str, cancelled: threading.Event) -> None:
        """Starts the daemon asleep and then wakes it, since starting takes seconds in which the carer may press Esc."""
        if cancelled.is_set():
            return
        store, rollback, running = ProfileStore(), self._remember(profile), running_status().get("profile")
        rollback.started_here |= running is None
        if running != profile and not store.load(profile).asleep:
            store.set_asleep(profile, True)
            rollback.put_to_sleep.append(profile)
        self._tell_watchdog()
        start_eye_control(profile)
        if has_simulated_source(profile):
            store.mark_used(rollback.last_used)  # after a power cut, the next login must not start the trial
        if not cancelled.is_set():
            wake()
            rollback.put_to_sleep = [name for name in rollback.put_to_sleep if name != profile]
            self._tell_watchdog()

    def _roll_back(self) -> None:
        if self._rollback:
            self._rollback.apply()
        self._rollback = None
        self._dismiss_watchdog()

    def _tell_watchdog(self) -> None:
        if self._watchdog and self._rollback:
            with suppress(OSError):
                self._watchdog.write(json.dumps(asdict(self._rollback)).encode() + b"\n")

    def _dismiss_watchdog(self) -> None:
        watchdog, self._watchdog = self._watchdog, None
        if watchdog:
            with suppress(OSError), watchdog:
                watchdog.write(b"\n")

    def _do(self, work: Callable[[], object], callback: Callback | None = None) -> None:
        def run() -> None:
            try:
                work()
                problem = ""
            except (UserError, OSError) as error:
                problem = str(error)
            if callback:
                self._answered.emit(callback, problem)

        self._worker.submit(run)

    def _pass_on(self, callback: Callback, problem: str) -> None:
        callback(problem)
