"""Builds the `UiSnapshot` on Linux, from X's windows and their AT-SPI controls."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing

from bci_assist.desktop.atspi.alarm import Alarm
from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.directory import Directory
from bci_assist.desktop.atspi.sight import Sight, sights, visible
from bci_assist.desktop.atspi.throttle import Throttle
from bci_assist.desktop.atspi.watcher import Watcher
from bci_assist.desktop.x11.windows import Scene, Windows
from bci_assist.values.desktop import UiSnapshot, Widget
from bci_assist.values.geometry import Point

_log = logging.getLogger(__name__)

_TICK_S = 0.1  # to notice where the pointer is, and that an application has gone silent
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.02, 0.2
_RETRY_S = 1.0


class Surveyor:
    """Its own thread talks only to X, so windows and title bars stay correct even if applications hang."""

    def __init__(self, windows: Callable[[], Windows] = Windows) -> None:
        self._windows = windows
        self._ui_snapshot = UiSnapshot()
        self._pointer = Point(0, 0)
        self._to_activate: deque[int] = deque(maxlen=1)
        self._closed = threading.Event()
        self._alarm = Alarm()
        self._throttle = Throttle()
        self._watchers: dict[Node, Watcher] = {}
        self._started: dict[Node, float] = {}
        self._shown: dict[Sight, tuple[list[tuple[Widget, ...]], list[Widget]]] = {}
        self._directory = Directory(self._alarm.ring)
        self._thread = threading.Thread(target=self._run, name="survey", daemon=True)
        self._thread.start()

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        """Never waits. It is the very same object while nothing has changed."""
        self._pointer = pointer
        return self._ui_snapshot

    def activate(self, window_id: int) -> None:
        """Raises, restores and focuses a window. It never waits or fails."""
        self._to_activate.append(window_id)
        self._alarm.ring()

    def close(self) -> None:
        self._closed.set()
        self._directory.stop()
        self._alarm.ring()
        deadline = time.monotonic() + 1.0
        self._thread.join(1.0)
        for thread in (self._directory.thread, *(watcher.thread for watcher in [*self._watchers.values()])):
            thread.join(max(0.0, deadline - time.monotonic()))
        self._alarm.close()

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                with closing(self._windows()) as windows:
                    self._follow(windows)
            except Exception as problem:  # there is no server, or no longer
                _log.debug("Lost sight of the windows: %s", type(problem).__name__)
            self._ui_snapshot, self._shown = UiSnapshot(), {}
            self._to_activate.clear()
            for watcher in self._watchers.values():
                watcher.stop()
            self._closed.wait(_RETRY_S)

    def _follow(self, windows: Windows) -> None:
        scene = Scene()
        in_sight: list[Sight] = []
        while not self._closed.is_set():
            before, scene = scene, windows.scene()
            if scene is not before:
                in_sight = sights(scene)
                if {each.process_id for each in scene.layers} - {each.process_id for each in before.layers}:
                    self._directory.expect()
            while self._to_activate:
                windows.activate(self._to_activate.popleft())
            pointed = next((sight.layer.id for sight in in_sight if sight.bounds.contains(self._pointer)), 0)
            self._assign(in_sight, pointed)
            self._compose(scene, sorted(in_sight, key=lambda sight: sight.layer.id != pointed))
            self._throttle.charge()
            if scene is not before:  # a window that is being dragged must not take the whole core
                self._closed.wait(min(max(_SHORTEST_PAUSE_S, self._throttle.delay(urgent=True)), _LONGEST_PAUSE_S))
            else:
                self._alarm.wait(windows.fileno(), _TICK_S)

    def _assign(self, in_sight: list[Sight], pointed: int) -> None:
        applications, now = self._directory.applications, time.monotonic()
        for node, watcher in [*self._watchers.items()]:
            if node not in applications or (not watcher.thread.is_alive() and now > self._started[node] + _RETRY_S):
                watcher.stop()
                del self._watchers[node], self._started[node]
        for node, process_id in applications.items():
            layers = tuple(
                sight.layer for sight in in_sight if sight.layer.process_id == process_id and sight.layer.usable
            )
            if layers and node not in self._watchers:
                self._watchers[node], self._started[node] = Watcher(node, self._throttle, self._alarm.ring), now
            if node in self._watchers:
                self._watchers[node].want(layers, pointed if any(layer.id == pointed for layer in layers) else 0)

    def _compose(self, scene: Scene, in_sight: list[Sight]) -> None:
        shown = {}
        for sight in in_sight:
            readings = [widgets for watcher in self._watchers.values() if (widgets := watcher.widgets(sight.layer))]
            known = self._shown.get(sight)
            if known is None or known[0] != readings:
                known = readings, visible(sight, (widget for widgets in readings for widget in widgets))
            shown[sight] = known
        before, self._shown = self._shown, shown
        if [*before.items()] == [*shown.items()] and scene.windows == self._ui_snapshot.windows:
            return
        ui_snapshot = UiSnapshot(tuple(widget for _, widgets in shown.values() for widget in widgets), scene.windows)
        if ui_snapshot != self._ui_snapshot:
            self._ui_snapshot = ui_snapshot
