"""Turns held blinks into clicks and drags."""

from bci_assist.values.actions import Action, Click, Press, Release
from bci_assist.values.geometry import Point
from bci_assist.values.options import NextClick

SHOWN_S = 0.8


class ClickState:
    """Which kind of click comes next, and whether a drag is under way."""

    def __init__(self) -> None:
        self.next = NextClick.LEFT
        self.dragging_from: Point | None = None
        self._last: tuple[float, Point] | None = None

    @property
    def label(self) -> str:
        return "drop" if self.dragging_from else "drag" if self.next is NextClick.DRAG else f"{self.next} click"

    def choose(self, kind: NextClick) -> None:
        self.next = kind

    def click(self, t: float, point: Point) -> list[Action]:
        """Clicks, or starts or ends a drag. A chosen kind lasts for one click, so no mode can be forgotten."""
        self._last = t, point
        if self.dragging_from:
            return self.end_drag(point)
        kind, self.next = self.next, NextClick.LEFT
        if kind is NextClick.DRAG:
            self.dragging_from = point
            return [Press(point)]
        return [Click(point, "left", 2) if kind is NextClick.DOUBLE else Click(point, kind.value)]

    def end_drag(self, point: Point | None) -> list[Action]:
        dragging, self.dragging_from = self.dragging_from, None
        return [Release(point)] if dragging else []

    def shown(self, t: float) -> Point | None:
        return self._last[1] if self._last and t - self._last[0] < SHOWN_S else None
