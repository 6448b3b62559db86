"""Builds the `UiSnapshot` on Windows, from the system's windows and their UI Automation controls."""

import threading
import time
from contextlib import suppress
from typing import NamedTuple

from bci_assist.desktop.common.accessibility import SnapshotBuilder, rotating_sample
from bci_assist.desktop.common.threads import start_polling
from bci_assist.desktop.win32.accessibility.controls import WindowsControl, controls_of
from bci_assist.desktop.win32.accessibility.threads import ReaderThreads, Step
from bci_assist.desktop.win32.accessibility.windows import WindowsLayer, activate, layers, stack, switchable
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Rect
from bci_assist.winapi.automation import Automation

TICK_S = 0.15
TRUSTED_S = 4.0  # longer than the longest walk
_CHECK_S = 0.25
_POINTED_S, _ELSEWHERE_S = 1.0, 4.0  # between two walks, at the least
_REST_TO_WORK = 4  # the application answers on the thread that draws it
_MOST_WINDOWS = 10
_SAMPLE = 4


class _Reading(NamedTuple):
    rect: Rect  # the widgets are valid only while the window stays here
    widgets: tuple[Widget, ...]
    at: float


class WindowsSnapshotBuilder(SnapshotBuilder):
    """The Windows builder. Its own thread asks only the system, so windows stay correct if applications hang."""

    def __init__(self) -> None:
        super().__init__()
        self._pointed = 0
        self._layers: dict[int, WindowsLayer] = {}
        self._readings: dict[int, _Reading] = {}
        self._shown: dict[WindowsLayer, tuple[tuple[Widget, ...], list[Widget]]] = {}
        self._readers = ReaderThreads(self._reader)
        self._thread = start_polling("snapshot", self._update, self._closed, TICK_S, self._clear)

    def activate(self, window_id: int) -> None:
        if any(window.id == window_id for window in self._snapshot.windows):
            threading.Thread(target=activate, args=(window_id,), name="activate", daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join(1.0)
        self._readers.keep(())

    def _update(self) -> None:
        showing = layers(everything := stack())
        self._pointed = next((layer.facts.id for layer in showing if layer.bounds.contains(self._pointer)), 0)
        usable = sorted((one for one in showing if one.usable), key=lambda one: one.facts.id != self._pointed)
        self._layers = {layer.facts.id: layer for layer in usable}
        self._readers.keep([*self._layers][:_MOST_WINDOWS])
        for window in {*self._readings.copy()} - {*self._layers}:
            del self._readings[window]
        before, self._shown = self._shown, {}
        for layer in usable:
            reading = self._readings.get(layer.facts.id)
            holds = reading and reading.rect == layer.facts.rect and time.monotonic() - reading.at < TRUSTED_S
            widgets = reading.widgets if reading and holds else ()
            known = before.get(layer)
            self._shown[layer] = known if known and known[0] is widgets else (widgets, layer.visible(widgets))
        widgets = tuple(one for _, shown in self._shown.values() for one in shown)
        self._publish(UiSnapshot(widgets, switchable(everything)))

    def _reader(self, window: int) -> Step:
        controls: list[WindowsControl] = []
        reading, took, walked, turn = _Reading(Rect(0, 0, 0, 0), (), 0.0), 0.0, 0.0, 0

        def step(client: Automation) -> float:
            nonlocal controls, reading, took, walked, turn
            if not (layer := self._layers.get(window)):
                return _CHECK_S
            began, turn = time.monotonic(), turn + 1
            rest = max(_POINTED_S if window == self._pointed else _ELSEWHERE_S, _REST_TO_WORK * took)
            placed = reading.rect == layer.facts.rect
            if moved := placed and _has_moved(client, controls, turn):  # after scrolling, only scrollbars are valid
                bars = tuple(widget for widget in reading.widgets if widget.context is PointerContext.SCROLLBAR)
                self._readings[window] = reading = reading._replace(widgets=bars)
            if moved or not placed or began > walked + rest:
                controls = controls_of(client, window, layer.facts.rect)
                walked = time.monotonic()
                took, reading = walked - began, _Reading(layer.facts.rect, tuple(one.widget for one in controls), 0.0)
            self._readings[window] = reading = reading._replace(at=time.monotonic())
            return max(_CHECK_S if window == self._pointed else 2 * _CHECK_S, min(reading.at - began, 1.0))

        return step


def _has_moved(client: Automation, controls: list[WindowsControl], turn: int) -> bool:
    """Whether any of a rotating sample of the controls has moved or gone."""
    sample = rotating_sample(controls, _SAMPLE, turn)
    with suppress(Exception):  # one has gone
        return any(client.place(one.element.handle) != one.element.rect for one in sample)
    return True
