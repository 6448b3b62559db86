"""Tracks the keyboard focus in native Wayland windows. In any doubt, the field is not reported as plain."""

import threading
import time
from contextlib import closing
from typing import NamedTuple

from bci_assist.desktop.atspi import tree
from bci_assist.desktop.atspi.bus import Bus, NoAnswerError, Node
from bci_assist.desktop.atspi.focus import EVENTS, FocusedNode, FocusedWindow, FocusTracker
from bci_assist.desktop.common.threads import Waker, start_polling
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.geometry import Rect

_CHECK_S, _SHORTEST_PAUSE_S, _RECONNECT_S = 0.5, 0.02, 1.0
_TRUSTED_S = 1.5


class _WaylandReading(NamedTuple):
    node: Node | None = None
    field: FieldKind = FieldKind.UNKNOWN
    at: float = 0.0


class WaylandFocusMonitor:
    """Asks every application over AT-SPI, on a thread, since the compositor does not say which has the focus."""

    def __init__(self) -> None:
        self._reading = _WaylandReading()
        self._closed, self._waker = threading.Event(), Waker()
        self._thread = start_polling("focus", self._connect, self._closed, _RECONNECT_S, self._mark_unknown)

    @property
    def node(self) -> Node | None:
        return self._reading.node

    def focus(self) -> Focus:
        """Returns the last known focus. It has no caret, whose position is known only relative to its window."""
        node, field, at = self._reading
        if field is FieldKind.PLAIN and time.monotonic() - at > _TRUSTED_S:
            field = FieldKind.UNKNOWN
        return Focus(field, "".join(node or ()))

    def close(self) -> None:
        self._closed.set()
        self._waker.wake()
        self._thread.join(1.0)
        self._waker.close()

    def _connect(self) -> None:
        with closing(Bus()) as bus:
            bus.listen(EVENTS)
            self._follow(bus)

    def _follow(self, bus: Bus) -> None:
        trackers: dict[int, FocusTracker] = {}
        while not self._closed.is_set():
            events = bus.events()
            if any(event.detail == "focused" and event.node != self._reading.node for event in events):
                self._mark_unknown()  # at once: asking every application may take a while
            try:
                trackers = {each: trackers.get(each) or FocusTracker(bus) for each in {*tree.processes(bus).values()}}
            except NoAnswerError:
                self._mark_unknown()
            for tracker in trackers.values():
                tracker.note_events(events)
            self._read(trackers)
            self._closed.wait(_SHORTEST_PAUSE_S)  # a storm of events must not take the whole core
            if not bus.has_events() and not any(tracker.searching for tracker in trackers.values()):
                self._waker.wait(bus.fileno(), _CHECK_S)

    def _read(self, trackers: dict[int, FocusTracker]) -> None:
        asked, silent = time.monotonic(), False
        claims: list[FocusedNode] = []
        for process_id, tracker in trackers.items():
            try:
                if claim := tracker.focused(FocusedWindow(process_id, process_id, Rect(0, 0, 0, 0), False)):
                    claims.append(claim)
            except NoAnswerError:
                silent = True
        secrets = [claim for claim in claims if claim.field is FieldKind.PASSWORD]
        if secrets or len(claims) == 1:
            self._reading = _WaylandReading(*(secrets or claims)[0], asked)
        elif silent:
            self._mark_unknown()
        else:
            self._reading = _WaylandReading()

    def _mark_unknown(self) -> None:
        """Marks the field as unknown, except that a password field stays one."""
        if self._reading.field is FieldKind.PLAIN:
            self._reading = self._reading._replace(field=FieldKind.UNKNOWN)
