"""Keeps the controls of one application's windows up to date."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from bci_assist.desktop.atspi import questions as q
from bci_assist.desktop.atspi import roots
from bci_assist.desktop.atspi.areas import Scaling
from bci_assist.desktop.atspi.bus import Bus, Event, Node
from bci_assist.desktop.atspi.findings import Findings
from bci_assist.desktop.atspi.questions import Inquiry, ask
from bci_assist.desktop.atspi.throttle import Throttle
from bci_assist.desktop.atspi.walk import Walk
from bci_assist.desktop.atspi.wire import Wire
from bci_assist.desktop.x11.windows import Layer
from bci_assist.values.desktop import Widget
from bci_assist.values.geometry import Rect

_log = logging.getLogger(__name__)
_T = TypeVar("_T")

# None of these carries a name or a text.
_EVENTS = (
    *(("StateChanged", state) for state in ("showing", "enabled", "sensitive", "expanded", "focused", "selected")),
    ("ChildrenChanged", ""),
    ("SelectionChanged", ""),
    ("ModelChanged", ""),
    ("RowInserted", ""),
    ("RowDeleted", ""),
)
_CHECK_S = 0.2
_TRUSTED_S = 0.55
_SETTLE_S = 0.3  # a toolkit may announce a change before it has laid it out
_SHORTEST_PAUSE_S = 0.1
_REFRESH_S, _BACKGROUND_REFRESH_S = 2.0, 10.0  # applications do not announce everything
_REFRESH_SHARE = 0.004  # the most of a core to spend on refreshing
_SAMPLE, _BACKGROUND_SAMPLE = 10, 4


class Reading(NamedTuple):
    client: Rect  # the widgets are valid only while the window stays here
    widgets: tuple[Widget, ...]


@dataclass
class _View:
    layer: Layer
    findings: Findings = field(default_factory=Findings)
    scaling: Scaling | None = None
    inquiry: Inquiry[Findings] | None = None
    answers: Any = None
    began: float = 0.0
    cost: float = 0.0  # the processor time of the last walk
    changed: float = field(default_factory=time.monotonic)
    rested: float = 0.0  # no walk before then
    misses: int = 0
    turn: int = 0


class Watcher:
    """Walks one application's windows on its own thread, so that a hung application delays no other."""

    def __init__(self, application: Node, throttle: Throttle, tell: Callable[[], None]) -> None:
        self._application, self._throttle, self._tell = application, throttle, tell
        # These are written by one thread and read by the other, so each is replaced atomically.
        self._wanted: tuple[tuple[Layer, ...], int] = ((), 0)
        self._readings: dict[int, Reading] = {}
        self._checked = 0.0
        self._views: dict[int, _View] = {}
        self._announced: deque[Node] = deque(maxlen=32)
        self._toolkit = ""
        self._closed = False
        self._wake = threading.Event()
        self.thread = threading.Thread(target=self._run, name="survey", daemon=True)
        self.thread.start()

    def want(self, layers: tuple[Layer, ...], pointed: int) -> None:
        """Sets the application's visible windows, and the id of the one under the pointer."""
        if (layers, pointed) != self._wanted:
            self._wanted = layers, pointed
            self._wake.set()

    def widgets(self, layer: Layer) -> tuple[Widget, ...]:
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
                self._wire = Wire(*bus.hand_over(), wanted=lambda: not self._closed)
                self._toolkit = (self._wire.ask([q.toolkit(self._application)])[0] or "").lower()
                while not self._closed:
                    self._wake.clear()
                    pause = self._turn()
                    self._throttle.charge()
                    self._wake.wait(pause)
        except Exception as problem:  # a lost bus, or an invalid reply
            _log.debug("Stopped surveying an application: %s", type(problem).__name__)
        finally:
            self._readings = {}

    def _turn(self) -> float:
        """Does one batch of work, and returns the seconds to pause."""
        layers, pointed = self._wanted
        self._follow(layers)
        self._hear(self._wire.events())
        if self._views and time.monotonic() >= self._checked + _CHECK_S:
            self._check(pointed)
        pause = self._checked + _CHECK_S - time.monotonic() if self._views else 1.0
        for view in sorted(self._views.values(), key=lambda each: (not each.layer.popup, each.layer.id != pointed)):
            urgent = view.layer.popup or view.layer.id == pointed
            wait = 0.0 if view.inquiry else self._due(view, urgent) - time.monotonic()
            if (wait := max(wait, self._throttle.delay(urgent))) <= 0:
                self._step(view)
                return 0.0
            pause = min(pause, wait)
        return max(0.0, pause)

    def _follow(self, layers: tuple[Layer, ...]) -> None:
        views = {}
        for layer in layers:
            view = self._views.get(layer.id)
            if view is None or view.layer.client != layer.client:
                view = _View(layer)
            elif view.layer.active != layer.active:
                view.changed = time.monotonic()
            view.layer, views[layer.id] = layer, view
        self._readings = {key: each for key, each in self._readings.items() if views.get(key) is self._views.get(key)}
        self._views = views

    def _hear(self, events: list[Event]) -> None:
        for event in events:
            if event.kind == "StateChanged" and event.value and event.node not in self._announced:
                self._announced.appendleft(event.node)
        if events:
            for view in self._views.values():
                view.changed = time.monotonic()

    def _due(self, view: _View, urgent: bool) -> float:
        if view.began < view.changed:
            return view.rested
        if view.began < view.changed + _SETTLE_S:
            return max(view.rested, view.changed + _SETTLE_S)
        pause = max(_REFRESH_S, view.cost / _REFRESH_SHARE) * (1 if urgent else _BACKGROUND_REFRESH_S / _REFRESH_S)
        if view.misses:  # the application may still be starting
            pause = min(pause, _SHORTEST_PAUSE_S * 2 ** min(view.misses, 10))
        return max(view.rested, view.began + pause)

    def _step(self, view: _View) -> None:
        used = time.thread_time()
        if view.inquiry is None:
            view.inquiry, view.answers, view.began, view.cost = self._read(view), None, time.monotonic(), 0.0
        try:
            view.answers = self._wire.ask(view.inquiry.send(view.answers))
        except StopIteration as end:
            view.inquiry, view.findings = None, end.value
            view.misses = 0 if view.findings.controls else view.misses + 1
            # A walk costs the application as much as it costs us, so leave it time for its own work.
            view.rested = time.monotonic() + min(max(_SHORTEST_PAUSE_S, (time.monotonic() - view.began) / 2), _SETTLE_S)
            self._verify(view, _SAMPLE)  # it may have scrolled meanwhile
            self._publish(view)
        view.cost += time.thread_time() - used

    def _read(self, view: _View) -> Inquiry[Findings]:
        layer, root = view.layer, None
        if layer.popup:
            others = [each for each in self._views.values() if each is not view]
            scalings = [*dict.fromkeys(each.scaling for each in others if each.scaling)]
            scalings += [Scaling()] if self._toolkit == "chromium" else []  # for the popups of a page
            openers = [node for each in others for node in each.findings.openers]
            root = yield from roots.of_popup(
                self._application, layer, scalings or [Scaling()], openers, [*self._announced]
            )
        else:
            root = yield from roots.of_window(self._application, layer)
        if root is None:
            return Findings()
        view.scaling = root.scaling
        # Chromium takes this call as the signal to expose its web pages.
        yield from ask([q.relations(root.node)])
        return (yield from Walk(layer, root, self._toolkit).run())

    def _check(self, pointed: int) -> None:
        asked, trusted = time.monotonic(), self._checked + _TRUSTED_S
        if not any(view.findings.controls for view in self._views.values()):
            self._wire.ask([q.role(self._application)])
        for view in self._views.values():
            if not self._verify(view, _SAMPLE if view.layer.id == pointed else _BACKGROUND_SAMPLE):
                self._publish(view)
        self._checked = asked
        if time.monotonic() > trusted:
            self._tell()

    def _verify(self, view: _View, count: int) -> bool:
        view.turn += 1
        if not (still := self._finish(view.findings.verify(count, view.turn))):
            view.changed = time.monotonic()
        return still

    def _finish(self, inquiry: Inquiry[_T]) -> _T:
        answers: Any = None
        try:
            while True:
                answers = self._wire.ask(inquiry.send(answers))
        except StopIteration as end:
            result: _T = end.value
            return result

    def _publish(self, view: _View) -> None:
        reading = Reading(view.layer.client, tuple(control.widget for control in view.findings.controls))
        if reading != self._readings.get(view.layer.id):
            self._readings = self._readings | {view.layer.id: reading}
            self._tell()
