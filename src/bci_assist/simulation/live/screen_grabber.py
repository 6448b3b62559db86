"""Captures the screen's pixels."""

import sys

import mss
import numpy as np
from numpy.typing import NDArray

from bci_assist.values.geometry import Rect


def _pixels_to_a_point() -> int:
    if sys.platform == "darwin":
        from bci_assist.desktop.macos.frameworks import load
        from bci_assist.desktop.macos.screens import Screens

        return Screens(load()).factor
    else:
        return 1


class ScreenGrabber:
    """Captures areas given in physical pixels, though macOS counts in points. Use it from the thread that made it."""

    def __init__(self) -> None:
        self._mss, self.factor = mss.MSS(), _pixels_to_a_point()
        self.screen = Rect(*(self._mss.monitors[0][side] * self.factor for side in ("left", "top", "width", "height")))

    def grab(self, area: Rect) -> NDArray[np.uint8]:
        """Returns an array of (row, column, colour), with the colours in the order blue, green, red."""
        factor = self.factor
        left, top = area.x // factor, area.y // factor
        shot = self._mss.grab((left, top, -(-area.right // factor), -(-area.bottom // factor)))
        pixels = np.frombuffer(shot.raw, np.uint8).reshape(shot.height, shot.width, 4)[..., :3]
        if factor == 1:
            return pixels
        rows, columns = np.arange(area.y, area.bottom) // factor - top, np.arange(area.x, area.right) // factor - left
        return pixels[np.ix_(rows, columns)]

    def close(self) -> None:
        self._mss.close()
