"""Builds the `UiSnapshot` on Linux, from X's windows and their AT-SPI controls."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import closing

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.snapshot.applications import ApplicationList
from bci_assist.desktop.atspi.snapshot.watcher import AtspiAppWatcher
from bci_assist.desktop.common.accessibility import SnapshotBuilder
from bci_assist.desktop.common.geometry import Exposed, cut, exposed
from bci_assist.desktop.common.threads import CpuThrottle, Waker, start_polling
from bci_assist.desktop.x11.accessibility.windows import WindowStack, WindowTracker, X11Layer
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget

_TICK_S = 0.1  # to notice where the pointer is, and that an application has gone silent
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.02, 0.2
_RETRY_S = 1.0


def _visible_widgets(visible: Exposed[X11Layer], widgets: Iterable[Widget]) -> list[Widget]:
    title_bar = [Widget(PointerContext.TITLE_BAR, visible.layer.title_bar)] if visible.layer.title_bar else []
    return [piece for widget in (*widgets, *title_bar) for piece in cut(widget, visible.bounds, visible.covers)]


class AtspiSnapshotBuilder(SnapshotBuilder):
    """The Linux builder. Its own thread talks only to X, so windows stay correct even if applications hang."""

    def __init__(self, windows: Callable[[], WindowTracker] = WindowTracker) -> None:
        super().__init__()
        self._windows = windows
        self._to_activate: deque[int] = deque(maxlen=1)
        self._waker = Waker()
        self._throttle = CpuThrottle()
        self._watchers: dict[Node, AtspiAppWatcher] = {}
        self._started: dict[Node, float] = {}
        self._shown: dict[Exposed[X11Layer], tuple[list[tuple[Widget, ...]], list[Widget]]] = {}
        self._application_list = ApplicationList(self._waker.wake)
        self._thread = start_polling("snapshot", self._connect, self._closed, _RETRY_S)

    def activate(self, window_id: int) -> None:
        self._to_activate.append(window_id)
        self._waker.wake()

    def close(self) -> None:
        self._closed.set()
        self._application_list.stop()
        self._waker.wake()
        deadline = time.monotonic() + 1.0
        self._thread.join(1.0)
        for thread in (self._application_list.thread, *(watcher.thread for watcher in [*self._watchers.values()])):
            thread.join(max(0.0, deadline - time.monotonic()))
        self._waker.close()

    def _connect(self) -> None:
        try:
            with closing(self._windows()) as windows:
                self._follow(windows)
        finally:
            self._clear()
            self._shown = {}
            self._to_activate.clear()
            for watcher in self._watchers.values():
                watcher.stop()

    def _follow(self, windows: WindowTracker) -> None:
        stack = WindowStack()
        showing: list[Exposed[X11Layer]] = []
        while not self._closed.is_set():
            before, stack = stack, windows.stack()
            if stack is not before:
                showing = exposed(((layer, layer.outer) for layer in stack.layers), stack.screen)
                if {each.process_id for each in stack.layers} - {each.process_id for each in before.layers}:
                    self._application_list.expect()
            while self._to_activate:
                windows.activate(self._to_activate.popleft())
            pointed = next((visible.layer.id for visible in showing if visible.bounds.contains(self._pointer)), 0)
            self._assign(showing, pointed)
            self._compose(stack, sorted(showing, key=lambda visible: visible.layer.id != pointed))
            self._throttle.charge()
            if stack is not before:  # a window that is being dragged must not take the whole core
                self._closed.wait(min(max(_SHORTEST_PAUSE_S, self._throttle.delay(urgent=True)), _LONGEST_PAUSE_S))
            else:
                self._waker.wait(windows.fileno(), _TICK_S)

    def _assign(self, showing: list[Exposed[X11Layer]], pointed: int) -> None:
        applications, now = self._application_list.applications, time.monotonic()
        for node, watcher in [*self._watchers.items()]:
            if node not in applications or (not watcher.thread.is_alive() and now > self._started[node] + _RETRY_S):
                watcher.stop()
                del self._watchers[node], self._started[node]
        for node, process_id in applications.items():
            layers = tuple(layer for layer, *_ in showing if layer.process_id == process_id and layer.usable)
            if layers and node not in self._watchers:
                self._watchers[node], self._started[node] = AtspiAppWatcher(node, self._throttle, self._waker.wake), now
            if node in self._watchers:
                self._watchers[node].want(layers, pointed if any(layer.id == pointed for layer in layers) else 0)

    def _compose(self, stack: WindowStack, showing: list[Exposed[X11Layer]]) -> None:
        shown = {}
        for visible in showing:
            readings = [widgets for watcher in self._watchers.values() if (widgets := watcher.widgets(visible.layer))]
            known = self._shown.get(visible)
            if known is None or known[0] != readings:
                known = readings, _visible_widgets(visible, (widget for widgets in readings for widget in widgets))
            shown[visible] = known
        before, self._shown = self._shown, shown
        if [*before.items()] == [*shown.items()] and stack.windows == self._snapshot.windows:
            return
        self._publish(UiSnapshot(tuple(widget for _, widgets in shown.values() for widget in widgets), stack.windows))
