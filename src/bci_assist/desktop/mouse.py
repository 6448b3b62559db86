"""Moves, clicks and drags the system's pointer on any platform."""

import math
import time

from bci_assist.desktop.backend import PointerDevice
from bci_assist.values.actions import PointerState
from bci_assist.values.clock import now
from bci_assist.values.geometry import Point

# A faded GTK scrollbar ignores a pointer that has jumped onto it, until that moves again.
JUMP_PX = 8
NUDGE_AFTER_S = 0.3
# To Qt, two presses in the same millisecond are no double click.
BETWEEN_CLICKS_S = 0.005


class Mouse:
    """Drives a `PointerDevice`, and does nothing while someone is using the physical mouse."""

    def __init__(self, device: PointerDevice) -> None:
        self._device = device
        self._left_at = device.position()
        self._awaited: Point | None = None  # a window manager delays moves while it handles a press
        self._hand_moved = self._dragging = False
        self._nudge_at: float | None = None

    def state(self) -> PointerState:
        by_hand = self._hand_is_on_it()
        self._hand_moved = False
        if self._nudge_at is not None and now() > self._nudge_at and not by_hand:
            self._nudge_at = None
            self._device.move(Point(self._left_at.x, self._left_at.y + (-1 if self._left_at.y else 1)))
            self._device.move(self._left_at)
        return PointerState(self._left_at, by_hand)

    def move_to(self, point: Point) -> bool:
        """Moves the pointer. Returns False instead if the physical mouse was used since the last `state` call."""
        if self._hand_is_on_it():
            return False
        if point != self._left_at:
            jumped = math.dist(point, self._left_at) > JUMP_PX and not self._dragging
            self._nudge_at = now() + NUDGE_AFTER_S if jumped else None
            self._device.move(point)
            self._left_at = self._device.position()  # the system may keep it out of a gap between monitors
            self._awaited = None if self._left_at == point else point
        return True

    def click(self, point: Point, button: str, count: int) -> None:
        for earlier in range(count if self.move_to(point) else 0):
            if earlier:
                time.sleep(BETWEEN_CLICKS_S)
            try:
                self._device.button(button, True)
            finally:
                self._device.button(button, False)

    def press(self, point: Point) -> None:
        if self.move_to(point):
            self._dragging = True
            self._device.button("left", True)

    def release(self, point: Point | None) -> None:
        if self._dragging:
            if point:
                self.move_to(point)
            self._dragging = False
            self._device.button("left", False)

    def scroll(self, dx: int, dy: int) -> None:
        if not self._hand_is_on_it():
            self._device.scroll(dx, dy)

    def close(self) -> None:
        self.release(None)
        self._device.close()

    def _hand_is_on_it(self) -> bool:
        position = self._device.position()
        self._hand_moved |= self._device.by_hand() or position not in (self._left_at, self._awaited)
        self._left_at = position
        return self._hand_moved
