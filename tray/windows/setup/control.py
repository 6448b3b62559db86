"""What set-up asks of eye control, in order and off the window's thread."""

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

from ...handback import Handback, running_status
from ...launching import launch_watchdog, start_eye_control
from ...remote import wake
from ...sources import has_simulated_source

Then = Callable[[str], None]  # is given what went wrong, or nothing


class EyeControl(QObject):
    _answered = Signal(object, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = ThreadPoolExecutor(1)
        self._handback: Handback | None = None
        self._watchdog: IO[bytes] | None = None
        self._withdrawn = threading.Event()  # the start that is under way is no longer wanted
        self._answered.connect(self._pass_on)

    def remember(self, profile: str) -> None:
        """Before anything else switches eye control to this profile, as calibrating does."""
        self._do(lambda: self._remember(profile))

    def before_change(self, profile: str, begins_flicker: bool, real_signal: dict[str, Any] | None) -> None:
        """Waits until the profile can be written with no flicker or simulated person starting at once.

        `real_signal` is None unless the source becomes simulated. It holds the settings that the trial replaces.
        """

        def prepare() -> None:
            handback = self._remember(profile)
            handback.real_signal = {profile: real_signal} if real_signal else {}
            if real_signal is None:
                self._dismiss_watchdog()
            else:
                self._watchdog = self._watchdog or launch_watchdog()
                self._tell_watchdog()
            if begins_flicker or real_signal is not None:
                self._sleep_if_running(handback, profile)

        self._worker.submit(prepare).result()

    def start(self, profile: str, then: Then) -> None:
        self._withdrawn = withdrawn = threading.Event()
        self._do(lambda: self._start(profile, withdrawn), then)

    def withdraw(self) -> None:
        """A start that is still under way ends asleep."""
        self._withdrawn.set()

    def hand_over(self, profile: str, start: bool, then: Then) -> None:
        self._withdrawn = withdrawn = threading.Event()

        def hand_over() -> None:
            if start:
                self._start(profile, withdrawn)
            else:
                self._put_back()
            if not withdrawn.is_set() and (start or not running_status()):
                ProfileStore().mark_used(profile)

        self._do(hand_over, then)

    def end_trial(self, then: Then) -> None:
        self._do(self._put_back, then)

    def pause(self, profile: str) -> None:
        """Keeps a beginner's clicks off the wizard. Someone who came here by eye keeps their control."""

        def sleep() -> None:
            handback = self._remember(profile)
            if handback.running != profile or handback.was_asleep[profile] or has_simulated_source(profile):
                self._sleep_if_running(handback, profile)

        self.withdraw()
        self._do(sleep)

    def stop_flicker_of_others(self, profile: str) -> None:
        def sleep() -> None:
            running = running_status().get("profile", profile)
            if running != profile and not ProfileStore().load_or_last_good(running).settings.blinks_alone:
                ask("sleep")

        self._do(sleep)

    def put_back(self) -> None:
        self.withdraw()
        self._do(self._put_back)

    def wait(self) -> None:
        self._worker.submit(lambda: None).result()

    def _remember(self, profile: str) -> Handback:
        store = ProfileStore()
        self._handback = handback = self._handback or Handback(store.last_used())
        if handback.running is None and not handback.started_here:  # someone may have started it meanwhile
            handback.running = running_status().get("profile")
        handback.was_asleep.setdefault(profile, store.exists(profile) and store.load(profile).asleep)
        self._tell_watchdog()
        return handback

    def _sleep_if_running(self, handback: Handback, profile: str) -> None:
        status = running_status()
        if status.get("profile") == profile and status["state"] != "asleep":
            ask("sleep")
            handback.put_to_sleep.append(profile)
            self._tell_watchdog()

    def _start(self, profile: str, withdrawn: threading.Event) -> None:
        """It starts asleep and is then woken, since starting takes seconds in which the carer may press Esc."""
        if withdrawn.is_set():
            return
        store, handback, running = ProfileStore(), self._remember(profile), running_status().get("profile")
        handback.started_here |= running is None
        if running != profile and not store.load(profile).asleep:
            store.set_asleep(profile, True)
            handback.put_to_sleep.append(profile)
        self._tell_watchdog()
        start_eye_control(profile)
        if has_simulated_source(profile):
            store.mark_used(handback.last_used)  # after a power cut, the next login must not start the trial
        if not withdrawn.is_set():
            wake()
            handback.put_to_sleep = [name for name in handback.put_to_sleep if name != profile]
            self._tell_watchdog()

    def _put_back(self) -> None:
        if self._handback:
            self._handback.carry_out()
        self._handback = None
        self._dismiss_watchdog()

    def _tell_watchdog(self) -> None:
        if self._watchdog and self._handback:
            with suppress(OSError):
                self._watchdog.write(json.dumps(asdict(self._handback)).encode() + b"\n")

    def _dismiss_watchdog(self) -> None:
        watchdog, self._watchdog = self._watchdog, None
        if watchdog:
            with suppress(OSError), watchdog:
                watchdog.write(b"\n")

    def _do(self, work: Callable[[], object], then: Then | None = None) -> None:
        def run() -> None:
            try:
                work()
                problem = ""
            except (UserError, OSError) as error:
                problem = str(error)
            if then:
                self._answered.emit(then, problem)

        self._worker.submit(run)

    def _pass_on(self, then: Then, problem: str) -> None:
        then(problem)
