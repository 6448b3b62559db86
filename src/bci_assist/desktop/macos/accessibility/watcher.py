"""Keeps the windows and controls of one macOS application up to date."""

import logging
import math
import threading
import time
from collections import deque
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from bci_assist.desktop.common.accessibility import rotating_sample
from bci_assist.desktop.common.threads import CpuThrottle
from bci_assist.desktop.macos.accessibility.ax import AxClient, AxNoAnswerError, Element
from bci_assist.desktop.macos.accessibility.controls import MacControl, walk
from bci_assist.desktop.macos.accessibility.windows import DOCK, MENU_BAR, MacLayer
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect

_log = logging.getLogger(__name__)

_TICK_S, _IDLE_S = 0.2, 3.0
_POINTED_S, _OTHERS_S = 1.0, 3.0  # between walks
_TRUSTED_S = 2.0
_ACTIVATION_S = 2.0  # an application that responds later than this must not take the focus
_SAMPLE, _MOST_WINDOWS, _MOST_PARENTS = 6, 64, 64
_SLACK_PX = 16  # a menu's window is a little larger than the menu


class AxWindow(NamedTuple):
    serial: int  # from 1
    element: Element
    title: str
    frame: Rect | None  # None: minimised
    layer: MacLayer | None


class _Walked(NamedTuple):
    controls: list[MacControl]
    at: float
    checked_at: float


class MacAppWatcher:
    """Walks one application's windows on its own thread, so that a hung application delays no other."""

    def __init__(
        self, apple: Frameworks, ax: AxClient, process_id: int, layers: tuple[MacLayer, ...], throttle: CpuThrottle
    ) -> None:
        self.windows: tuple[AxWindow, ...] = ()  # values that other threads read are replaced atomically
        self._apple, self._ax, self._throttle = apple, ax, throttle
        self._application = ax.application(process_id)
        self._wanted: tuple[tuple[MacLayer, ...], MacLayer | None] = layers, None
        self._walked: dict[MacLayer, _Walked] = {}
        self._activations: deque[tuple[int, float]] = deque(maxlen=1)
        self._serials, self._turns = count(1), count()
        self._stopped, self._wake = False, threading.Event()
        threading.Thread(target=self._run, name="snapshot", daemon=True).start()

    def want(self, layers: tuple[MacLayer, ...], pointed: MacLayer | None) -> None:
        if (layers, pointed) != self._wanted:
            self._wanted = layers, pointed
            self._wake.set()

    def widgets(self, layer: MacLayer) -> list[Widget]:
        """Returns a window's widgets, or none if it has moved or the application has stopped responding."""
        walked = self._walked.get(layer)
        fresh = walked and time.monotonic() - walked.checked_at < _TRUSTED_S
        return [control.widget for control in walked.controls] if walked and fresh else []

    def activate(self, serial: int) -> None:
        self._activations.append((serial, time.monotonic()))
        self._wake.set()

    def stop(self) -> None:
        self._stopped = True
        self._wake.set()

    def _run(self) -> None:
        enabled = False
        while not self._stopped:
            self._wake.clear()
            try:
                with self._apple.pool():
                    enabled = enabled or self._enable_tree()
                    self._activate_if_asked()
                    self._read(*self._wanted)
            except Exception as problem:  # no reply, or an invalid one
                _log.debug("Could not read an application: %s", type(problem).__name__)
                self._walked = {}
            self._throttle.charge()
            layers, pointed = self._wanted
            self._wake.wait(_TICK_S + min(1.0, self._throttle.delay(urgent=bool(pointed))) if layers else _IDLE_S)

    def _enable_tree(self) -> bool:
        """Sets the attribute without which browsers and Electron build no accessibility tree."""
        self._ax.get(self._application, "AXRole")
        with suppress(AxNoAnswerError):
            self._ax.set(self._application, "AXManualAccessibility", True)
        return True

    def _activate_if_asked(self) -> None:
        serial, at = self._activations.popleft() if self._activations else (0, -math.inf)
        if time.monotonic() - at < _ACTIVATION_S:
            for window in (each.element for each in self.windows if each.serial == serial):
                with suppress(AxNoAnswerError):  # the animation may outlast the timeout
                    self._ax.set(window, "AXMinimized", False)
                self._ax.set(window, "AXMain", True)
                self._ax.perform(window, "AXRaise")
            self._ax.set(self._application, "AXHidden", False)
            self._ax.set(self._application, "AXFrontmost", True)

    def _read(self, layers: tuple[MacLayer, ...], pointed: MacLayer | None) -> None:
        self._list(layers)
        self._walked = {layer: self._check(walked) for layer, walked in self._walked.items() if layer in layers}

        def due(layer: MacLayer) -> float:
            walked = self._walked.get(layer)
            return (walked.at if walked else 0.0) + (_POINTED_S if layer == pointed else _OTHERS_S)

        # One walk a round, so that the others are checked in between.
        if layers and due(layer := min(layers, key=due)) <= time.monotonic():
            controls = walk(self._ax, self._roots(layer), layer.rect)
            self._walked = self._walked | {layer: _Walked(controls, time.monotonic(), time.monotonic())}

    def _list(self, layers: tuple[MacLayer, ...]) -> None:
        """Matches AX windows to layers by frame, since no public call gives their numbers. Both are topmost first."""
        serials, unmatched, listed = {each.element: each.serial for each in self.windows}, [*layers], []
        for element in self._ax.some(self._application, "AXWindows", _MOST_WINDOWS):
            frame, role, title, minimised = self._ax.describe(element, "AXRole", "AXTitle", "AXMinimized")
            if role == "AXWindow" and frame:
                frame = None if minimised else frame
                if layer := next((each for each in unmatched if frame and _alike(each.rect, frame)), None):
                    unmatched.remove(layer)
                serial = serials.get(element) or next(self._serials)
                listed.append(AxWindow(serial, element, title if isinstance(title, str) else "", frame, layer))
        self.windows = tuple(listed)

    def _check(self, walked: _Walked) -> _Walked:
        """Checks that a rotating sample is in place. If not, as after scrolling, only scrollbars stay until a walk."""
        sample = rotating_sample(walked.controls, _SAMPLE, next(self._turns))
        if all(self._ax.describe(control.element) == [control.frame] for control in sample):
            return walked._replace(checked_at=time.monotonic())
        bars = [each for each in walked.controls if each.widget.context is PointerContext.SCROLLBAR]
        return _Walked(bars, 0.0, time.monotonic())

    def _roots(self, layer: MacLayer) -> list[Element]:
        ax = self._ax
        if layer.level == MENU_BAR:
            return ax.some(bar, "AXChildren", _MOST_WINDOWS) if (bar := ax.get(self._application, "AXMenuBar")) else []
        if layer.level == DOCK:
            return ax.some(self._application, "AXChildren", _MOST_WINDOWS)
        if windows := [each.element for each in self.windows if each.layer == layer]:
            return windows
        # A menu, a sheet, a popover or a status item: the largest element there that fits in it.
        roots, element, room = [], ax.at(self._application, layer.rect.centre), layer.rect.grown(_SLACK_PX)
        for _ in range(_MOST_PARENTS):
            if element is None:
                break
            frame, role, parent = ax.describe(element, "AXRole", "AXParent")
            if frame and role != "AXApplication" and room.joined(frame) == room:
                roots = [element]
            element = None if role in ("AXMenu", "AXSheet", "AXPopover") else parent
        return roots


def _alike(one: Rect, other: Rect) -> bool:
    return all(abs(a - b) <= 2 for a, b in zip(one, other, strict=True))
