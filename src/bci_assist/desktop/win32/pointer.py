"""Moves and clicks the pointer on Windows."""

import time

from bci_assist.desktop.win32.hand import Hand
from bci_assist.desktop.win32.reach import input_arrives
from bci_assist.desktop.win32.release import BUTTONS
from bci_assist.values.geometry import Point, Rect
from bci_assist.winapi import inputs
from bci_assist.winapi.inputs import MouseEvent

_NOTCH = 120
_SWAPPED = {"left": "right", "right": "left"}
CHECK_S = 0.2


class Pointer:
    """A pointer in physical pixels, which are negative to the left of the primary monitor and above it."""

    def __init__(self) -> None:
        self._hand = Hand()
        self._last = Point(0, 0)
        self._held: dict[str, str] = {}  # the physical button for each name, in case they are swapped meanwhile
        self._released: set[str] = set()  # not yet seen to be up
        self._check_at = 0.0

    def position(self) -> Point:
        self._last = Point(*(inputs.cursor() or self._last))
        return self._last

    def move(self, point: Point) -> None:
        """Moves by an input event, which hovering and the idle timer need, then corrects its rounding if necessary."""
        desktop = Rect(*inputs.desktop())
        if desktop.width > 0 and desktop.height > 0:
            x, y = map(int, desktop.clamp(*point))
            across, down = _share(x - desktop.x, desktop.width), _share(y - desktop.y, desktop.height)
            inputs.send([MouseEvent(inputs.MOVE_ON_DESKTOP, across, down)])
            if inputs.cursor() != (x, y):
                inputs.set_cursor(x, y)

    def button(self, name: str, down: bool) -> None:
        physical = self._held.pop(name, None) or (_SWAPPED.get(name, name) if inputs.buttons_swapped() else name)
        if down:
            self._held[name] = physical
            self._released.discard(physical)
        else:
            self._released.add(physical)
            self._check_at = time.monotonic() + CHECK_S
        self._send(MouseEvent(BUTTONS[physical][1 if down else 2]))

    def scroll(self, dx: int, dy: int) -> None:
        for flag, notches in ((inputs.SIDEWAYS_WHEEL, dx), (inputs.WHEEL, -dy)):
            for _ in range(abs(notches)):
                self._send(MouseEvent(flag, data=_NOTCH if notches > 0 else -_NOTCH))

    def by_hand(self) -> bool:
        if self._released and time.monotonic() > self._check_at:
            self._release_again()
        return self._hand.used()

    def close(self) -> None:
        self._hand.close()

    def _send(self, event: MouseEvent) -> None:
        self._hand.expect_echo()
        inputs.send([event])

    def _release_again(self) -> None:
        """Repeats releases that were lost, as when a press brings up a window that ignores our input."""
        self._check_at = time.monotonic() + CHECK_S
        if input_arrives() and not self._hand.holds():
            while self._released:
                code, _, up = BUTTONS[self._released.pop()]
                if inputs.is_down(code):
                    self._send(MouseEvent(up))


def _share(offset: int, length: int) -> int:
    """Returns the middle of a pixel in SendInput's units, 65,536ths of the desktop."""
    return (2 * offset + 1) * 32768 // length
