"""Builds the `UiSnapshot` on macOS, from the window server's windows and their accessibility elements."""

from bci_assist.desktop.common.accessibility import SnapshotBuilder
from bci_assist.desktop.common.geometry import cut
from bci_assist.desktop.common.threads import CpuThrottle, start_polling
from bci_assist.desktop.macos.accessibility.ax import AxClient
from bci_assist.desktop.macos.accessibility.watcher import MacAppWatcher
from bci_assist.desktop.macos.accessibility.windows import MacLayer, RunningApp, applications, layers
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.screens import Screens
from bci_assist.values.desktop import UiSnapshot, Widget, Window
from bci_assist.values.geometry import Rect

_TICK_S = 0.15
_SERIALS = 1 << 32  # a window's id is its process id times this, plus its serial; serial 0 is the application


class MacSnapshotBuilder(SnapshotBuilder):
    """The macOS builder. Its own thread asks only the window server, so a hung window still covers others."""

    def __init__(self, apple: Frameworks, screens: Screens, ax: AxClient) -> None:
        super().__init__()
        self._apple, self._screens, self._ax, self._throttle = apple, screens, ax, CpuThrottle()
        self._watchers: dict[int, MacAppWatcher] = {}
        self._thread = start_polling("snapshot", self._update, self._closed, _TICK_S, self._clear)

    def activate(self, window_id: int) -> None:
        process_id, serial = divmod(window_id, _SERIALS)
        if watcher := self._watchers.get(process_id):
            watcher.activate(serial)

    def close(self) -> None:
        self._closed.set()
        self._thread.join(1.0)
        for watcher in [*self._watchers.values()]:
            watcher.stop()

    def _update(self) -> None:
        with self._apple.pool():
            self._publish(self._build())

    def _build(self) -> UiSnapshot:
        shown, running = layers(self._apple, self._screens), applications(self._apple)
        owners = {layer.process_id for layer in shown}
        wanted = {each for each, application in running.items() if application.in_dock or each in owners}
        for process_id in self._watchers.keys() - wanted:
            self._watchers.pop(process_id).stop()
        pointed = next((layer for layer in shown if not layer.transparent and layer.rect.contains(self._pointer)), None)
        for process_id in wanted:
            own = tuple(layer for layer in shown if layer.process_id == process_id)
            if process_id not in self._watchers:
                self._watchers[process_id] = MacAppWatcher(self._apple, self._ax, process_id, own, self._throttle)
            self._watchers[process_id].want(own, pointed if pointed in own else None)
        return UiSnapshot(self._widgets(shown), self._windows(shown, running))

    def _widgets(self, shown: list[MacLayer]) -> tuple[Widget, ...]:
        found: list[Widget] = []
        covers: list[Rect] = []
        monitors = self._screens.monitors
        for layer in shown:
            watcher = self._watchers.get(layer.process_id)
            widgets = watcher.widgets(layer) if watcher else []
            near = [cover for cover in covers if cover.overlap(layer.rect)]
            for monitor in filter(layer.rect.overlap, monitors):
                found += (piece for widget in widgets for piece in cut(widget, monitor, near))
            covers += [widget.rect for widget in widgets] if layer.transparent else [layer.rect]
        return tuple(found)

    def _windows(self, shown: list[MacLayer], running: dict[int, RunningApp]) -> tuple[Window, ...]:
        """Lists windows, topmost first. macOS hides those on other Spaces, so their application is listed instead."""
        depths = {layer.number: depth for depth, layer in enumerate(shown)}
        found: list[tuple[int, Window]] = []
        for process_id, watcher in sorted(self._watchers.items()):
            if not (application := running[process_id]).in_dock:
                continue
            first, name, windows = process_id * _SERIALS, application.name.lower(), watcher.windows
            for each in windows:
                depth = depths.get(each.layer.number, len(shown)) if each.layer else len(shown)
                rect = shown[depth].rect if depth < len(shown) else None
                found.append((depth, Window(first + each.serial, name, each.title, rect)))
            if not windows:
                own = [layer for layer in shown if (layer.process_id, layer.level) == (process_id, 0)]
                depth, rect = (depths[own[0].number], own[0].rect) if own else (len(shown), None)
                found.append((depth, Window(first, name, application.name, rect)))
        return tuple(window for _, window in sorted(found, key=lambda pair: pair[0]))
