"""Defines points, rectangles and monitors, all in physical pixels."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

DIRECTIONS = {"up": (0, -1), "down": (0, 1), "left": (-1, 0), "right": (1, 0)}


class Point(NamedTuple):
    """A place on the desktop, in physical pixels. y grows downwards."""

    x: int
    y: int


class Rect(NamedTuple):
    """An area in physical pixels, given by its top left corner and its size."""

    x: int
    y: int
    width: int
    height: int

    @classmethod
    def around(cls, x: float, y: float, width: int, height: int) -> "Rect":
        return cls(round(x - width / 2), round(y - height / 2), width, height)

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def centre(self) -> Point:
        return Point(self.x + self.width // 2, self.y + self.height // 2)

    def contains(self, point: Point) -> bool:
        return self.x <= point.x < self.right and self.y <= point.y < self.bottom

    def overlap(self, other: "Rect") -> int:
        """Returns the area that the two rectangles share."""
        width = min(self.right, other.right) - max(self.x, other.x)
        height = min(self.bottom, other.bottom) - max(self.y, other.y)
        return max(0, width) * max(0, height)

    def grown(self, margin: int) -> "Rect":
        return Rect(self.x - margin, self.y - margin, self.width + 2 * margin, self.height + 2 * margin)

    def joined(self, other: "Rect") -> "Rect":
        x, y = min(self.x, other.x), min(self.y, other.y)
        return Rect(x, y, max(self.right, other.right) - x, max(self.bottom, other.bottom) - y)

    def scaled(self, source: "Rect", shown: "Rect") -> "Rect":
        """Returns where this rectangle lies when `source` is drawn into `shown`."""
        left, right = (shown.x + (x - source.x) * shown.width // source.width for x in (self.x, self.right))
        top, bottom = (shown.y + (y - source.y) * shown.height // source.height for y in (self.y, self.bottom))
        return Rect(left, top, right - left, bottom - top)

    def cell(self, row: int, rows: int, column: int, columns: int) -> "Rect":
        left, right = (self.x + self.width * edge // columns for edge in (column, column + 1))
        top, bottom = (self.y + self.height * edge // rows for edge in (row, row + 1))
        return Rect(left, top, right - left, bottom - top)

    def clamp(self, x: float, y: float) -> tuple[float, float]:
        return min(max(x, self.x), self.right - 1), min(max(y, self.y), self.bottom - 1)


class Monitor(NamedTuple):
    """One monitor's area on the desktop, with its physical pixels to one at 96 dpi."""

    rect: Rect
    scale: float = 1.0
    refresh_hz: float | None = None  # the nominal rate; None for the primary monitor, whose rate is measured


@dataclass(frozen=True)
class Display:
    """The computer's monitors, of which one shows the stimuli."""

    screen: Rect  # the monitor that shows the stimuli
    desktop: Rect  # all that the pointer can reach
    refresh_hz: float = 60.0
    scale: float = 1.0  # physical pixels to one of a 96 dpi screen
    monitors: tuple[Monitor, ...] = ()  # empty if `screen` is the only one
    notches: tuple[Rect, ...] = ()  # strips along a monitor's top that a camera partly hides

    @property
    def monitor(self) -> Monitor:
        stated = next((monitor.refresh_hz for monitor in self.monitors if monitor.rect == self.screen), None)
        return Monitor(self.screen, self.scale, stated)

    @property
    def slowest_refresh_hz(self) -> float:
        """The rate that limits the flicker: frames are drawn at the primary monitor's, and seen at this one's."""
        return min(self.refresh_hz, self.monitor.refresh_hz or math.inf)

    @property
    def safe_area(self) -> Rect:
        """The part of the screen that no camera notch hides."""
        top = max((notch.bottom for notch in self.notches if notch.overlap(self.screen)), default=self.screen.y)
        return self.screen._replace(y=top, height=self.screen.bottom - top)

    @property
    def all_monitors(self) -> tuple[Monitor, ...]:
        return self.monitors or (self.monitor,)

    def at(self, point: Point) -> "Display":
        """Returns this display with the monitor nearest to the point as its screen."""
        nearest = min(self.all_monitors, key=lambda monitor: math.dist(point, monitor.rect.clamp(*point)))
        return self if nearest == self.monitor else replace(self, screen=nearest.rect, scale=nearest.scale)
