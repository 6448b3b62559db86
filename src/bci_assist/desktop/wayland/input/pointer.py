"""Moves and clicks the pointer on Wayland."""

import math
from contextlib import closing

from Xlib import display

from bci_assist.desktop.wayland.portal.screens import monitors, nearest
from bci_assist.desktop.wayland.portal.session import RemoteSession
from bci_assist.desktop.wayland.portal.worker import PortalWorker
from bci_assist.values.geometry import Point


class WaylandPointer:
    """A pointer whose position is where we last sent it, since Wayland never reports it."""

    def __init__(self, worker: PortalWorker) -> None:
        self._worker = worker
        with closing(display.Display()) as x:
            self._at = next((monitor.centre for monitor in monitors(x)), Point(0, 0))
        self._hand_at = -math.inf

    def position(self) -> Point:
        if remote := self._worker.remote:
            self._at = nearest(remote.screens, self._at)[1]
        return self._at

    def move(self, point: Point) -> None:
        if self._worker.remote:
            self._at = point
            self._worker.submit(lambda remote: remote.move(point))

    def button(self, name: str, down: bool) -> None:
        point = self._at

        def press(remote: RemoteSession) -> None:
            remote.press(name, point)

        if down:
            self._worker.submit(press)
        else:
            self._worker.submit(lambda remote: remote.release(name), math.inf)

    def scroll(self, dx: int, dy: int) -> None:
        point = self._at
        self._worker.submit(lambda remote: remote.scroll(dx, dy, point))

    def by_hand(self) -> bool:
        """Whether any physical device has been used, the keyboard too. A button that is held still does not count."""
        remote, before = self._worker.remote, self._hand_at
        self._hand_at = max(before, remote.hand_at) if remote else before
        return self._hand_at > before

    def close(self) -> None:
        self._worker.leave()
