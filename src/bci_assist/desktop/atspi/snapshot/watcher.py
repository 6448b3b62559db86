"""Keeps the controls of one application's windows up to date."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from bci_assist.desktop.atspi.bus import AtspiEvent, Bus, Node
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot import roots
from bci_assist.desktop.atspi.snapshot.batch import BatchConnection
from bci_assist.desktop.atspi.snapshot.controls import WalkResult
from bci_assist.desktop.atspi.snapshot.queries import Query, ask
from bci_assist.desktop.atspi.snapshot.walk import TreeWalk
from bci_assist.desktop.common.geometry import Scaling
from bci_assist.desktop.common.threads import CpuThrottle
from bci_assist.desktop.x11.accessibility.windows import X11Layer
from bci_assist.values.desktop import Widget
from bci_assist.values.geometry import Rect

_log = logging.getLogger(__name__)
_T = TypeVar("_T")

# None of these carries a name or a text.
_EVENTS = (
    *(("StateChanged", state) for state in ("showing", "enabled", "sensitive", "expanded", "focused", "selected")),
    *((kind, "") for kind in ("ChildrenChanged", "SelectionChanged", "ModelChanged", "RowInserted", "RowDeleted")),
)
_CHECK_S = 0.2
_TRUSTED_S = 0.55
_SETTLE_S = 0.3  # a toolkit may announce a change before it has laid it out
_SHORTEST_PAUSE_S = 0.1
_REFRESH_S, _BACKGROUND_REFRESH_S = 2.0, 10.0  # applications do not announce everything
_REFRESH_SHARE = 0.004  # the most of a core to spend on refreshing
_SAMPLE, _BACKGROUND_SAMPLE = 10, 4


class _Published(NamedTuple):
    client: Rect  # the widgets are valid only while the window stays here
    widgets: tuple[Widget, ...]


@dataclass
class _WatchedWindow:
    layer: X11Layer
    result: WalkResult = field(default_factory=WalkResult)
    scaling: Scaling | None = None
    query: Query[WalkResult] | None = None
    answers: Any = None
    began: float = 0.0
    cost: float = 0.0  # the processor time of the last walk
    changed: float = field(default_factory=time.monotonic)
    rested: float = 0.0  # no walk before then
    misses: int = 0
    turn: int = 0


class AtspiAppWatcher:
    """Walks one application's windows on its own thread, so that a hung application delays no other."""

    def __init__(self, application: Node, throttle: CpuThrottle, on_change: Callable[[], None]) -> None:
        self._application, self._throttle, self._on_change = application, throttle, on_change
        # These are written by one thread and read by the other, so each is replaced atomically.
        self._wanted: tuple[tuple[X11Layer, ...], int] = ((), 0)
        self._readings: dict[int, _Published] = {}
        self._checked = 0.0
        self._windows: dict[int, _WatchedWindow] = {}
        self._announced: deque[Node] = deque(maxlen=32)
        self._toolkit = ""
        self._closed = False
        self._wake = threading.Event()
        self.thread = threading.Thread(target=self._run, name="snapshot", daemon=True)
        self.thread.start()

    def want(self, layers: tuple[X11Layer, ...], pointed: int) -> None:
        """Sets the application's visible windows, and the id of the one under the pointer."""
        if (layers, pointed) != self._wanted:
            self._wanted = layers, pointed
            self._wake.set()

    def widgets(self, layer: X11Layer) -> tuple[Widget, ...]:
        """Returns a window's widgets, or none unless the application has confirmed them recently."""
        reading = self._readings.get(layer.id)
        fresh = time.monotonic() - self._checked < _TRUSTED_S
        return reading.widgets if reading and fresh and layer.usable and reading.client == layer.client else ()

    def stop(self) -> None:
        self._closed = True
        self._wake.set()

    def _run(self) -> None:
        try:
            with closing(Bus()) as bus:
                bus.listen(_EVENTS, self._application.application)
                self._connection = BatchConnection(*bus.hand_over(), wanted=lambda: not self._closed)
                self._toolkit = (self._connection.ask([q.toolkit(self._application)])[0] or "").lower()
                while not self._closed:
                    self._wake.clear()
                    pause = self._turn()
                    self._throttle.charge()
                    self._wake.wait(pause)
        except Exception as problem:  # a lost bus, or an invalid reply
            _log.debug("Stopped watching an application: %s", type(problem).__name__)
        finally:
            self._readings = {}

    def _turn(self) -> float:
        """Does one batch of work, and returns the seconds to pause."""
        layers, pointed = self._wanted
        self._follow(layers)
        self._note_events(self._connection.events())
        if self._windows and time.monotonic() >= self._checked + _CHECK_S:
            self._check(pointed)
        pause = self._checked + _CHECK_S - time.monotonic() if self._windows else 1.0
        for window in sorted(self._windows.values(), key=lambda each: (not each.layer.popup, each.layer.id != pointed)):
            urgent = window.layer.popup or window.layer.id == pointed
            wait = 0.0 if window.query else self._due(window, urgent) - time.monotonic()
            if (wait := max(wait, self._throttle.delay(urgent))) <= 0:
                self._step(window)
                return 0.0
            pause = min(pause, wait)
        return max(0.0, pause)

    def _follow(self, layers: tuple[X11Layer, ...]) -> None:
        windows = {}
        for layer in layers:
            window = self._windows.get(layer.id)
            if window is None or window.layer.client != layer.client:
                window = _WatchedWindow(layer)
            elif window.layer.active != layer.active:
                window.changed = time.monotonic()
            window.layer, windows[layer.id] = layer, window
        unmoved = {key for key, window in windows.items() if window is self._windows.get(key)}
        self._readings = {key: each for key, each in self._readings.items() if key in unmoved}
        self._windows = windows

    def _note_events(self, events: list[AtspiEvent]) -> None:
        for event in events:
            if event.kind == "StateChanged" and event.value and event.node not in self._announced:
                self._announced.appendleft(event.node)
        if events:
            for window in self._windows.values():
                window.changed = time.monotonic()

    def _due(self, window: _WatchedWindow, urgent: bool) -> float:
        if window.began < window.changed:
            return window.rested
        if window.began < window.changed + _SETTLE_S:
            return max(window.rested, window.changed + _SETTLE_S)
        pause = max(_REFRESH_S, window.cost / _REFRESH_SHARE) * (1 if urgent else _BACKGROUND_REFRESH_S / _REFRESH_S)
        if window.misses:  # the application may still be starting
            pause = min(pause, _SHORTEST_PAUSE_S * 2 ** min(window.misses, 10))
        return max(window.rested, window.began + pause)

    def _step(self, window: _WatchedWindow) -> None:
        used = time.thread_time()
        if window.query is None:
            window.query, window.answers, window.began, window.cost = self._read(window), None, time.monotonic(), 0.0
        try:
            window.answers = self._connection.ask(window.query.send(window.answers))
        except StopIteration as end:
            window.query, window.result = None, end.value
            window.misses = 0 if window.result.controls else window.misses + 1
            # A walk costs the application as much as it costs us, so leave it time for its own work.
            now = time.monotonic()
            window.rested = now + min(max(_SHORTEST_PAUSE_S, (now - window.began) / 2), _SETTLE_S)
            self._verify(window, _SAMPLE)  # it may have scrolled meanwhile
            self._publish(window)
        window.cost += time.thread_time() - used

    def _read(self, window: _WatchedWindow) -> Query[WalkResult]:
        layer, root = window.layer, None
        if layer.popup:
            others = [each for each in self._windows.values() if each is not window]
            scalings = [*dict.fromkeys(each.scaling for each in others if each.scaling)]
            scalings += [Scaling()] if self._toolkit == "chromium" else []  # for the popups of a page
            openers = [node for each in others for node in each.result.openers]
            scalings = scalings or [Scaling()]
            root = yield from roots.of_popup(self._application, layer, scalings, openers, [*self._announced])
        else:
            root = yield from roots.of_window(self._application, layer)
        if root is None:
            return WalkResult()
        window.scaling = root.scaling
        # Chromium takes this call as the signal to expose its web pages.
        yield from ask([q.relations(root.node)])
        return (yield from TreeWalk(layer, root, self._toolkit).run())

    def _check(self, pointed: int) -> None:
        asked, trusted = time.monotonic(), self._checked + _TRUSTED_S
        if not any(window.result.controls for window in self._windows.values()):
            self._connection.ask([q.role(self._application)])
        for window in self._windows.values():
            if not self._verify(window, _SAMPLE if window.layer.id == pointed else _BACKGROUND_SAMPLE):
                self._publish(window)
        self._checked = asked
        if time.monotonic() > trusted:
            self._on_change()

    def _verify(self, window: _WatchedWindow, count: int) -> bool:
        window.turn += 1
        if not (still := self._finish(window.result.verify(count, window.turn))):
            window.changed = time.monotonic()
        return still

    def _finish(self, query: Query[_T]) -> _T:
        answers: Any = None
        try:
            while True:
                answers = self._connection.ask(query.send(answers))
        except StopIteration as end:
            result: _T = end.value
            return result

    def _publish(self, window: _WatchedWindow) -> None:
        reading = _Published(window.layer.client, tuple(control.widget for control in window.result.controls))
        if reading != self._readings.get(window.layer.id):
            self._readings = self._readings | {window.layer.id: reading}
            self._on_change()
