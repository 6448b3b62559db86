"""Moves and clicks the pointer on X11."""

import queue
from collections import Counter

from pynput import mouse

from bci_assist.desktop.x11.input.listeners import end_listener, require_extensions, start_listener
from bci_assist.values.geometry import Point


class X11Pointer:
    """A pointer through pynput. X11 does not say which device pressed a button, so our own presses are counted."""

    def __init__(self) -> None:
        require_extensions()
        self._controller = mouse.Controller()
        self._own_presses: Counter[str] = Counter()
        self._held_by_hand: set[str] = set()
        self._heard: queue.SimpleQueue[tuple[str, bool]] = queue.SimpleQueue()
        self._listener = mouse.Listener(
            on_click=lambda _x, _y, button, pressed: self._heard.put((button.name, pressed)),
            on_scroll=lambda *_: self._heard.put(("wheel", False)),
        )
        start_listener(self._listener)

    def position(self) -> Point:
        x, y = self._controller.position
        return Point(round(x), round(y))

    def move(self, point: Point) -> None:
        self._controller.position = point

    def button(self, name: str, down: bool) -> None:
        self._own_presses[name] += down
        (self._controller.press if down else self._controller.release)(mouse.Button[name])

    def scroll(self, dx: int, dy: int) -> None:
        self._own_presses["wheel"] += abs(dx) + abs(dy)
        self._controller.scroll(dx, -dy)

    def by_hand(self) -> bool:
        used = False
        while not self._heard.empty():
            button, pressed = self._heard.get()
            if (pressed or button == "wheel") and self._own_presses[button]:
                self._own_presses[button] -= 1
            elif pressed:
                self._held_by_hand.add(button)
            elif button == "wheel" or button in self._held_by_hand:
                self._held_by_hand.discard(button)
                used = True
        return used or bool(self._held_by_hand)

    def close(self) -> None:
        end_listener(self._listener)
        self._controller = None  # it disconnects when collected, which fails once the display has closed
