"""Implements the daemon's side of supervision."""

import json
import logging
import os
from contextlib import suppress

from bci_assist.daemon.ipc.supervisor_pipe import Message, SupervisorPipe
from bci_assist.daemon.loop import Loop
from bci_assist.supervisor.child import spawn
from bci_assist.supervisor.restart_policy import HEALTHY_S
from bci_assist.values.clock import now
from bci_assist.values.options import ScreenName

log = logging.getLogger(__name__)

# Someone who is ending all of our processes on purpose has this long to end the daemon too.
REPLACE_AFTER_S = 1.0
LONGEST_WAIT_S = 60.0


class SupervisedDaemon:
    """Restores the state of the daemon before it, sends heartbeats, and replaces a supervisor that dies."""

    def __init__(self, pipe: SupervisorPipe, loop: Loop) -> None:
        self._pipe, self._loop = pipe, loop
        self._replace_at: float | None = None
        self._wait_s, self._replaced = REPLACE_AFTER_S, 0.0
        pipe.is_working = lambda: loop.is_working
        resume, engine = pipe.orders.get("resume", {}), loop.manager.engine
        if resume.get("unwakeable") and engine.controller.asleep:
            engine.perform(engine.controller.sleep(engine.profile.settings.safety.hotkey_rest_s))
        loop.manager.loss.resume(*(bool(resume.get(key)) for key in ("armed", "headset_off", "alerting")))
        if resume.get("calling"):
            engine.perform(engine.controller.go(ScreenName.HELP))
        self._first_notices = loop.status()["notices"]
        if not pipe.orders["restarted"]:
            pipe.orders["options"]["profile"] = engine.profile.name
        loop.supervised, loop.on_show = True, self._on_tick

    def _on_tick(self) -> None:
        pipe, loop = self._pipe, self._loop
        pipe.alive(self._state())
        loop.stopping |= pipe.stop.is_set()
        if pipe.release_request.is_set():
            pipe.release_request.clear()
            loop.cancel_drag()
        if pipe.disconnected.is_set() and not loop.stopping:
            self._replace_supervisor()

    def _state(self) -> Message:
        manager = self._loop.manager
        engine, help_settings = manager.engine, manager.profile.settings.help
        return {
            "profile": manager.profile.name,
            "asleep": engine.controller.state.sleep.must_follow,
            "unwakeable": engine.context.state.sleep.wakes_from > engine.t,
            "calling": engine.controller.is_calling and not engine.controller.state.alert,
            "armed": manager.loss.is_armed,
            "headset_off": manager.loss.headset_off,
            "alerting": bool(engine.controller.state.alert),
            "notices": self._first_notices,
            "help_command": help_settings.command if help_settings.run_command else "",
        }

    def _replace_supervisor(self) -> None:
        if self._replace_at is None:
            log.error("The supervisor has gone.")
            self._loop.cancel_drag()
            if now() - self._replaced > HEALTHY_S:
                self._wait_s = REPLACE_AFTER_S
            self._replace_at, self._loop.supervised = now() + self._wait_s, False
            self._wait_s = min(2 * self._wait_s, LONGEST_WAIT_S)
        elif now() > self._replace_at:
            self._replace_at, self._replaced = None, now()
            orders = self._pipe.orders | {"adopt": os.getpid(), "resume": {}}
            with suppress(OSError):
                self._pipe.attach(*spawn("bci_assist.supervisor", json.dumps(orders))[1:])
                self._loop.supervised = True
