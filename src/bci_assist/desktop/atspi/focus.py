"""Finds the accessible object that has the keyboard focus within the active window."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from bci_assist.desktop.atspi import tree
from bci_assist.desktop.atspi.bus import AtspiEvent, Bus, Node, RefusedError
from bci_assist.desktop.atspi.caret import caret_of, to_physical
from bci_assist.desktop.atspi.roles import StateFlag
from bci_assist.values.desktop import FieldKind
from bci_assist.values.geometry import Rect

EVENTS = (
    ("StateChanged", "focused"),
    ("StateChanged", "active"),
    ("PropertyChange", "accessible-role"),
    ("TextCaretMoved", ""),
)
_SEARCH_SLICE_S = 0.03
_FIRST_SEARCH_PAUSE_S, _LONGEST_SEARCH_PAUSE_S = 0.25, 30.0


class FocusedWindow(NamedTuple):
    """The window that has the keyboard focus."""

    id: int
    process_id: int  # 0 if it does not say
    rect: Rect
    grabbed: bool  # a menu, a password prompt or a screen lock has taken the keyboard from it


class FocusedNode(NamedTuple):
    """The accessible object that has the keyboard focus, and whether it is a password field."""

    node: Node
    field: FieldKind


class FocusTracker:
    """Finds the focused object. Events only suggest candidates, which are confirmed by asking for their state."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._window_id = 0
        self._applications: list[Node] = []
        self._frame: Node | None = None
        self._node: Node | None = None
        self._physical: tuple[Node, bool] | None = None  # whether that node needs no scaling
        self._claims: dict[str, Node] = {}  # by application, the last node to announce the focus
        self._search: Iterator[Node | None] | None = None
        self._search_found: Node | None = None
        self._search_due = self._search_pause = 0.0

    @property
    def searching(self) -> bool:
        return self._search is not None

    def note_events(self, events: list[AtspiEvent]) -> bool:
        """Takes in events, and returns whether any of them may concern the active window."""
        ours = {application.application for application in self._applications}
        relevant = False
        for event in events:
            if event.detail == "focused" and event.value:
                self._claims[event.node.application] = event.node
            if not ours or event.node.application in ours:
                relevant = True
                if event.kind == "StateChanged" or self._node is None:
                    self._search_due = min(self._search_due, time.monotonic() + _FIRST_SEARCH_PAUSE_S)
        return relevant

    def focused(self, window: FocusedWindow) -> FocusedNode | None:
        if window.id != self._window_id:
            self._window_id, self._applications = window.id, []
            self._frame = self._node = self._search = None
            self._search_due = self._search_pause = 0.0
        if not self._applications and window.process_id:
            self._applications = [node for node, pid in tree.processes(self._bus).items() if pid == window.process_id]
        if not self._find_frame():
            self._search = None
            return None
        claims = [self._claims.get(application.application) for application in self._applications]
        for node in dict.fromkeys([*claims, self._node]):
            if node and (focused := self._confirm(node)):
                self._search, self._search_pause = None, 0.0
                return focused
        self._node = None
        node = self._search_on()
        return self._confirm(node) if node else None

    def caret(self, window: FocusedWindow) -> Rect:
        if not (self._node and self._frame and (rect := caret_of(self._bus, self._node))):
            return window.rect
        if self._physical is None or self._physical[0] != self._node:
            self._physical = self._node, tree.is_in_chromium_page(self._bus, self._node)
        if not self._physical[1]:
            rect = to_physical(rect, tree.extents(self._bus, self._frame), window.rect)
        return rect if rect.overlap(window.rect) else window.rect

    def _find_frame(self) -> bool:
        if self._frame and tree.states(self._bus, self._frame) & StateFlag.ACTIVE:
            return True
        self._frame = self._node = self._search = None
        for application in self._applications:
            for frame in tree.children(self._bus, application):
                if tree.states(self._bus, frame) & StateFlag.ACTIVE:
                    self._frame, self._search_due = frame, 0.0
                    with suppress(RefusedError):
                        # Chromium takes this call as the signal to expose its web pages.
                        self._bus.call(frame, "Accessible.GetRelationSet")
                    return True
        return False

    def _confirm(self, node: Node) -> FocusedNode | None:
        with suppress(RefusedError):
            state = tree.states(self._bus, node)
            if state & StateFlag.FOCUSED and (node == self._node or self._frame in [*tree.ancestors(self._bus, node)]):
                self._node = node
                return FocusedNode(node, tree.field_of(self._bus, node, state))
        return None

    def _search_on(self) -> Node | None:
        """Searches the tree for a focus that was never announced, in time slices so that events are not delayed."""
        if self._search is None:
            if self._frame is None or time.monotonic() < self._search_due:
                return None
            self._search, self._search_found = tree.find_focused(self._bus, self._frame), None
        search, self._search = self._search, None  # an exception ends it
        end = time.monotonic() + _SEARCH_SLICE_S
        for node in search:
            self._search_found = node or self._search_found
            if time.monotonic() > end:
                self._search = search
                return None
        self._search_pause = min(max(2 * self._search_pause, _FIRST_SEARCH_PAUSE_S), _LONGEST_SEARCH_PAUSE_S)
        self._search_due = time.monotonic() + self._search_pause
        return self._search_found
