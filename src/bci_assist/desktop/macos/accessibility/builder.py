"""Builds the `UiSnapshot` on macOS, from the window server's windows and their accessibility elements."""

import logging
import threading

from bci_assist.desktop.common.geometry import cut
from bci_assist.desktop.common.threads import CpuThrottle
from bci_assist.desktop.macos.accessibility.ax import AxClient
from bci_assist.desktop.macos.accessibility.focus import MacFocusMonitor
from bci_assist.desktop.macos.accessibility.watcher import MacAppWatcher
from bci_assist.desktop.macos.accessibility.windows import MacLayer, RunningApp, applications, layers
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.screens import Screens
from bci_assist.values.desktop import UiSnapshot, Widget, Window
from bci_assist.values.geometry import Point, Rect

_log = logging.getLogger(__name__)

_TICK_S = 0.15
_SERIALS = 1 << 32  # a window's id is its process id times this, plus its serial; serial 0 is the application


class MacAccessibilityReader:
    """Its own thread talks only to the window server, so a hung application's windows still cover others."""

    def __init__(self, apple: Frameworks) -> None:
        self._apple, self._screens = apple, Screens(apple)
        self._ax, self._throttle = AxClient(apple, self._screens), CpuThrottle()
        self._focus = MacFocusMonitor(apple, self._ax)
        self.focus = self._focus.focus
        self._ui_snapshot, self._pointer = UiSnapshot(), Point(0, 0)
        self._readers: dict[int, MacAppWatcher] = {}
        self._closed = threading.Event()
        threading.Thread(target=self._run, name="survey", daemon=True).start()

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        """Never waits. It is the very same object while nothing has changed."""
        self._pointer = pointer
        return self._ui_snapshot

    def activate(self, window_id: int) -> None:
        process_id, serial = divmod(window_id, _SERIALS)
        if reader := self._readers.get(process_id):
            reader.activate(serial)

    def close(self) -> None:
        self._closed.set()
        self._focus.close()

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                with self._apple.pool():
                    ui_snapshot = self._look()
            except Exception as problem:  # the next look may work
                _log.debug("Lost sight of the windows: %s", type(problem).__name__)
                ui_snapshot = UiSnapshot()
            if ui_snapshot != self._ui_snapshot:
                self._ui_snapshot = ui_snapshot
            self._closed.wait(_TICK_S)
        for reader in self._readers.values():
            reader.stop()

    def _look(self) -> UiSnapshot:
        shown, running = layers(self._apple, self._screens), applications(self._apple)
        owners = {layer.process_id for layer in shown}
        wanted = {each for each, application in running.items() if application.in_dock or each in owners}
        for process_id in self._readers.keys() - wanted:
            self._readers.pop(process_id).stop()
        pointed = next((layer for layer in shown if not layer.transparent and layer.rect.contains(self._pointer)), None)
        for process_id in wanted:
            own = tuple(layer for layer in shown if layer.process_id == process_id)
            if process_id not in self._readers:
                self._readers[process_id] = MacAppWatcher(self._apple, self._ax, process_id, own, self._throttle)
            self._readers[process_id].want(own, pointed if pointed in own else None)
        return UiSnapshot(self._widgets(shown), self._windows(shown, running))

    def _widgets(self, shown: list[MacLayer]) -> tuple[Widget, ...]:
        found: list[Widget] = []
        covers: list[Rect] = []
        monitors = self._screens.monitors
        for layer in shown:
            reader = self._readers.get(layer.process_id)
            widgets = reader.widgets(layer) if reader else []
            near = [cover for cover in covers if cover.overlap(layer.rect)]
            for monitor in filter(layer.rect.overlap, monitors):
                found += (piece for widget in widgets for piece in cut(widget, monitor, near))
            covers += [widget.rect for widget in widgets] if layer.transparent else [layer.rect]
        return tuple(found)

    def _windows(self, shown: list[MacLayer], running: dict[int, RunningApp]) -> tuple[Window, ...]:
        """Lists windows, topmost first. macOS hides those on other Spaces, so their application is listed instead."""
        depths = {layer.number: depth for depth, layer in enumerate(shown)}
        found: list[tuple[int, Window]] = []
        for process_id, reader in sorted(self._readers.items()):
            if not (application := running[process_id]).in_dock:
                continue
            first, name, windows = process_id * _SERIALS, application.name.lower(), reader.windows
            for each in windows:
                depth = depths.get(each.layer.number, len(shown)) if each.layer else len(shown)
                rect = shown[depth].rect if depth < len(shown) else None
                found.append((depth, Window(first + each.serial, name, each.title, rect)))
            if not windows:
                own = [layer for layer in shown if (layer.process_id, layer.level) == (process_id, 0)]
                depth, rect = (depths[own[0].number], own[0].rect) if own else (len(shown), None)
                found.append((depth, Window(first, name, application.name, rect)))
        return tuple(window for _, window in sorted(found, key=lambda pair: pair[0]))
