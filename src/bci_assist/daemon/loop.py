"""Runs the daemon's main loop."""

import logging
import math
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bci_assist.daemon.engine_manager import EngineManager
from bci_assist.daemon.ipc.server import ClientConnection, ControlServer, Request
from bci_assist.daemon.links.amplifier import SourceEnded
from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.daemon.links.overlay import OverlayLink
from bci_assist.daemon.profile_watcher import ProfileWatcher
from bci_assist.daemon.recording.eeg import EegRecorder
from bci_assist.daemon.recording.exposure import ExposureRecorder
from bci_assist.daemon.recording.markers import MarkerPublisher
from bci_assist.daemon.status import describe, describe_targets
from bci_assist.decoders.events import Event
from bci_assist.errors import UserError
from bci_assist.profiles.store import Profile
from bci_assist.values.clock import now, now_through_suspend
from bci_assist.values.geometry import Display
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import Scene

log = logging.getLogger(__name__)

TICK_S = 1 / 60
PROFILE_POLL_S = 0.25
STALL_S = 0.55  # after about this long the supervisor releases the mouse button
SUSPEND_S = 1.5
# A measured refresh rate wavers by far less than this share of itself.
REFRESH_TOLERANCE = 0.02


class Loop:
    """Reads the amplifier, feeds the engine, shows the scene and answers commands, 60 times a second."""

    def __init__(
        self,
        manager: EngineManager,
        overlay: OverlayLink,
        leds: LedLink,
        server: ControlServer,
        handle_command: Callable[["Loop", ClientConnection, Request], None],
        apply_system_settings: Callable[[Profile], None],
        watcher: ProfileWatcher | None,
    ) -> None:
        """`apply_system_settings` sets the hotkey and the help command. Without a `watcher`, nothing is stored."""
        self.manager, self.watcher = manager, watcher
        self.stopping = self.signalled = self.supervised = self._is_saving = False
        self.hotkey_pressed = threading.Event()
        self.calibrating_for: ClientConnection | None = None
        self.on_event: Callable[[Event], None] = lambda _: None
        self.on_sleep: Callable[[bool], None] = lambda _: None
        self.on_show: Callable[[], None] = lambda: None
        self._ticked_at = now_through_suspend()
        self._overlay, self._leds, self._server = overlay, leds, server
        self._handle_command, self._apply_system_settings = handle_command, apply_system_settings
        self._exposure = ExposureRecorder(watcher.store) if watcher else None
        self._eeg_recorder = EegRecorder(watcher.store) if watcher else None
        self._markers = MarkerPublisher()
        self._markers.use(manager.profile.settings.source)
        self._asleep = self._sleep_state()
        self._profile_polled_at, self._system_problem = now(), ""
        self._scene = Scene()
        self._targets: list[dict[str, Any]] = []

    def run(self) -> None:
        self.show()
        due = now() + TICK_S
        try:
            while not self.stopping:
                self._answer(timeout=due - now())
                if self.hotkey_pressed.is_set():
                    self.hotkey_pressed.clear()
                    self.stop_flicker()
                if now() >= due and not self.stopping:
                    due = max(due + TICK_S, now() + TICK_S / 2)
                    self._tick()
        except SourceEnded:
            pass
        finally:
            self._leds.show(Scene())
            self._overlay.show(Scene())
            self._close()

    @property
    def is_working(self) -> bool:
        """Whether it is busy with something that can take seconds, and so has not hung. Another thread asks."""
        engine = self.manager.engine
        return self._is_saving or bool(engine.calibrator) or engine.keyboards.is_loading or engine.keyboards.is_saving

    def note_signal(self, *_: object) -> None:
        self.stopping = self.signalled = True

    def cancel_drag(self) -> None:
        self.manager.engine.perform(self.manager.engine.context.cancel_drag())

    def stop_flicker(self) -> None:
        self.manager.sleep(self.manager.profile.settings.safety.hotkey_rest_s)
        self.show()

    def use(self, profile: Profile) -> None:
        self._leds.use(profile.settings)
        self.manager.use(profile)
        self._markers.use(profile.settings.source)
        self.apply_system_settings(profile)

    def apply_system_settings(self, profile: Profile) -> None:
        try:
            self._apply_system_settings(profile)
            self._system_problem = ""
        except UserError as error:
            self._system_problem = f"{error} The one from before still works."

    def show(self) -> None:
        engine = self.manager.engine
        engine.note_frame(self._leds.state)
        scene, before = engine.scene(now()), self._scene
        self._scene = scene
        self._leds.show(scene)
        self._overlay.show(scene)
        self.on_show()
        self._note_sleep()
        self._publish(engine.take_events())
        if scene is not before and (targets := describe_targets(scene)) != self._targets:
            self._targets = targets
            self._server.broadcast(self.targets_event())

    def targets_event(self) -> Event:
        return {"t": round(self.manager.engine.t, 3), "event": "targets", "targets": self._targets}

    def status(self) -> dict[str, Any]:
        manager, amplifier = self.manager, self.manager.amplifier
        problems = [manager.profile.notice, amplifier.problem, manager.problem, self._system_problem]
        problems += [part.problem for part in (self._leds, self.watcher, self._eeg_recorder) if part]
        live = {"pid": os.getpid(), "source": amplifier.state, "targets": self._targets, "display": self._timing()}
        live["leds"] = self._leds.state
        known = describe(manager.engine)
        if not manager.decoding:
            known |= {"channels": {"ssvep": [], "blink": []}, "clicking": False}
        live |= {"supervised": self.supervised, "headset_off": manager.loss.headset_off}
        return known | live | {"notices": [*filter(None, problems), *known["notices"]]}

    def _timing(self) -> dict[str, Any]:
        return {"refresh_hz": round(self._overlay.wait_for_display().refresh_hz, 2), **self._overlay.timing}

    def _answer(self, timeout: float) -> None:
        for client, request in self._server.commands(timeout):
            try:
                self._handle_command(self, client, request)
            except UserError as error:
                client.send({"error": str(error)})
        if self.calibrating_for and self.calibrating_for.gone:
            self.calibrating_for, engine = None, self.manager.engine
            engine.perform(engine.calibrator.stop() if engine.calibrator else ())

    def _tick(self) -> None:
        manager = self.manager
        elapsed_s = self._handle_interruptions()
        for highlight, clock in self._overlay.take_shown():
            manager.engine.note_shown(highlight, clock)
        if self.watcher and now() - self._profile_polled_at > PROFILE_POLL_S:
            self._profile_polled_at = now()
            if manager.decoding and not (manager.problem or manager.profile.notice or self.watcher.problem):
                self.watcher.note_running(PROFILE_POLL_S)
            if changed := self.watcher.changed():
                self.use(changed)
        if (chunk := manager.tick()) and self._eeg_recorder:
            self._eeg_recorder.add(manager.profile, manager.engine.info, chunk)
        if _differs(display := self._overlay.wait_for_display(), manager.display):
            manager.use_display(display)
        manager.watch_for_loss(min(elapsed_s, SUSPEND_S))
        self.show()
        if self._exposure and not manager.engine.info.simulated:
            self._exposure.note(manager.profile.name, self._scene, now(), self._timing())

    def _handle_interruptions(self) -> float:
        """Acts on a suspend, a stall or a failing overlay. Returns the seconds since the last tick."""
        engine, before = self.manager.engine, self._ticked_at
        self._ticked_at = now_through_suspend()
        if (away_s := self._ticked_at - before) > SUSPEND_S:
            log.info("It was suspended or held up for %.1f s.", away_s)
            engine.controller.note_suspend()
            engine.perform(self.manager.loss.note_suspend(engine.controller, away_s))
            self._overlay.extend_deadline()
        engine.overlay_is_down = not self._overlay.is_up
        if self._overlay.take_persistent_failure():
            log.error("The overlay keeps failing.")
            engine.perform(engine.controller.go(ScreenName.HELP))
        if away_s > STALL_S or self._overlay.is_unresponsive:
            self.cancel_drag()
        return away_s

    def _publish(self, events: list[Event]) -> None:
        self._markers.note(self.manager.engine, self._scene, events, now())
        if self._eeg_recorder:
            self._eeg_recorder.annotate(events, self.manager.engine.controller.screen_name, self.manager.engine.t)
        for event in events:
            if event["event"] == "calibration" and "summary" in event:
                self.calibrating_for = None
            self._server.broadcast(event)
            self.on_event(event)

    def _sleep_state(self) -> tuple[str, bool]:
        return self.manager.profile.name, self.manager.engine.controller.state.sleep.must_follow

    def _note_sleep(self) -> None:
        if (state := self._sleep_state()) != self._asleep:
            self._asleep, self._is_saving = state, True
            try:
                self.on_sleep(state[1])
            except (UserError, OSError) as error:
                log.warning("%s", error)
            self._is_saving = False

    def _close(self) -> None:
        self.manager.engine.close()
        with suppress(BrokenPipeError):
            self._publish(self.manager.engine.take_events())
        self._markers.close()
        if self._exposure and self._eeg_recorder:
            self._exposure.save(self._timing())
            self._exposure.close()
            self._eeg_recorder.close()


def _differs(new: Display, old: Display) -> bool:
    same_rate = math.isclose(new.refresh_hz, old.refresh_hz, rel_tol=REFRESH_TOLERANCE)
    return not same_rate or replace(new, refresh_hz=old.refresh_hz) != old
