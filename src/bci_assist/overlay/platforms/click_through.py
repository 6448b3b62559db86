"""Keeps the overlay click-through on GNOME with an XWayland before 24.

There, each new frame makes the whole window take the pointer, unless one of its regions has changed since the last.
"""

from itertools import count
from typing import Any

from PySide6.QtCore import Qt, QTimer
from Xlib import X, Xatom, display

from bci_assist.values.clock import now

_FIXED_RELEASE = 12400000
_EVERY_MS = 4  # XWayland decides when a frame goes out, so there must be a change between any two
_AFTER_A_FRAME_S, _STILL_S = 0.2, 1.0
_STIR_EVERY = 8


class ClickThrough:
    def __init__(self, x: Any, window: int) -> None:
        self._x, self._window = x, x.create_resource_object("window", window)
        self._opaque_region = x.get_atom("_NET_WM_OPAQUE_REGION")
        self._turns, self._until = count(), 0.0
        self._timer = QTimer(interval=_EVERY_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._renew)
        # The compositor looks again at what is under the pointer when any window moves. This one is off the screen.
        self._speck = x.screen().root.create_window(-50, -50, 1, 1, 0, X.CopyFromParent, override_redirect=True)
        self._speck.change_attributes(background_pixel=0)
        self._speck.map()

    @classmethod
    def where_needed(cls, window: int) -> "ClickThrough | None":
        x = display.Display()
        if x.display.info.release_number < _FIXED_RELEASE and x.intern_atom("_MUTTER_HINTS", only_if_exists=True):
            return cls(x, window)
        x.close()
        return None

    def _renew(self) -> None:
        turn = next(self._turns)
        beyond_the_window = [20000 + turn % 1000, 20000, 1, 1]
        self._window.change_property(self._opaque_region, Xatom.CARDINAL, 32, beyond_the_window)
        if not turn % _STIR_EVERY:
            self._speck.configure(x=-50 - turn // _STIR_EVERY % 40)
        self._x.flush()
        if now() > self._until:
            self._timer.stop()

    @property
    def needs_a_frame(self) -> bool:
        """A frame that went out without a change is put right only by another."""
        return now() > self._until + _STILL_S

    def before_a_frame(self) -> None:
        self._until = now() + _AFTER_A_FRAME_S
        self._renew()
        if not self._timer.isActive():
            self._timer.start()
