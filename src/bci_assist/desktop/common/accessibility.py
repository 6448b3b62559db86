"""The parts of an `AccessibilityReader` that are the same on every platform."""

import threading
from abc import ABC, abstractmethod
from typing import Protocol, TypeVar

from bci_assist.values.desktop import Focus, UiSnapshot
from bci_assist.values.geometry import Point

_T = TypeVar("_T")


class FocusMonitor(Protocol):
    """Tracks the keyboard focus in the background."""

    def focus(self) -> Focus: ...

    def close(self) -> None: ...


class SnapshotBuilder(ABC):
    """Keeps a snapshot of the windows and controls up to date in the background, those under the pointer first."""

    def __init__(self) -> None:
        self._snapshot, self._pointer = UiSnapshot(), Point(0, 0)
        self._closed = threading.Event()

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        """Returns the latest snapshot without waiting. It is the same object while nothing has changed."""
        self._pointer = pointer
        return self._snapshot

    @abstractmethod
    def activate(self, window_id: int) -> None:
        """Raises, restores and focuses a window. It never waits or fails."""

    @abstractmethod
    def close(self) -> None: ...

    def _publish(self, snapshot: UiSnapshot) -> None:
        if snapshot != self._snapshot:
            self._snapshot = snapshot

    def _clear(self) -> None:
        self._publish(UiSnapshot())


class CombinedReader:
    """An `AccessibilityReader` made of a platform's focus monitor and snapshot builder."""

    def __init__(self, monitor: FocusMonitor, builder: SnapshotBuilder) -> None:
        self._parts = monitor, builder
        self.focus, self.ui_snapshot, self.activate = monitor.focus, builder.ui_snapshot, builder.activate

    def close(self) -> None:
        for part in self._parts:
            part.close()


def rotating_sample(items: list[_T], count: int, turn: int) -> list[_T]:
    """Returns up to `count` evenly spaced items. Successive turns cover them all."""
    stride = len(items) // count + 1
    return items[turn % stride :: stride]
