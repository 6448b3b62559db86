"""Converts between Quartz's points and our physical pixels.

The densest monitor's factor serves for all, so that monitors still adjoin. overlay/platforms/scaling.py does the same.
"""

import threading
import time
from collections.abc import Sequence

from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.values.geometry import Rect

_MOST_MONITORS = 16
_FRESH_S = 0.25


def pump_run_loop(apple: Frameworks) -> None:
    """Runs the main thread's run loop once. Only then does a process learn of new monitors, layouts and programs."""
    if threading.current_thread() is threading.main_thread():
        with apple.pool():
            apple.cg.CFRunLoopRunInMode(apple.cg.kCFRunLoopDefaultMode, 0.0, False)


class Screens:
    """The monitors in physical pixels, and the number of pixels to a point, cached briefly."""

    def __init__(self, apple: Frameworks) -> None:
        self._cg = apple.cg
        self._known: tuple[int, tuple[Rect, ...]] = 1, ()
        self._due = 0.0

    @property
    def factor(self) -> int:
        return self._read()[0]

    @property
    def monitors(self) -> tuple[Rect, ...]:
        return self._read()[1]

    def rect(self, points: Sequence[float]) -> Rect:
        return _scaled(points, self.factor)

    def _read(self) -> tuple[int, tuple[Rect, ...]]:
        if time.monotonic() >= self._due:
            self._due, cg = time.monotonic() + _FRESH_S, self._cg
            _, online, _ = cg.CGGetOnlineDisplayList(_MOST_MONITORS, None, None)  # a sleeping one is not "active"
            shown = [each for each in online or () if not cg.CGDisplayMirrorsDisplay(each)]
            if modes := [mode for mode in map(cg.CGDisplayCopyDisplayMode, shown) if mode is not None]:
                pixels, points = cg.CGDisplayModeGetPixelWidth, cg.CGDisplayModeGetWidth
                ratios = (pixels(mode) / max(1, points(mode)) for mode in modes)
                factor = max(1, round(max(ratios)))
                bounds = map(cg.CGDisplayBounds, shown)
                self._known = factor, tuple(_scaled((*corner, *size), factor) for corner, size in bounds)
        return self._known


def _scaled(points: Sequence[float], factor: int) -> Rect:
    return Rect(*(round(length * factor) for length in points))
