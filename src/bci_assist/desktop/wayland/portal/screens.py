"""Converts XWayland's pixels, in which the overlay draws, to the portal's coordinates."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from jeepney import DBusAddress, MessageFlag, new_method_call

from bci_assist.desktop.wayland.portal.connection import Portal, PortalError, plain
from bci_assist.desktop.wayland.portal.permission import MonitorStream
from bci_assist.values.geometry import Point, Rect

_DISPLAY_CONFIG = DBusAddress("/org/gnome/Mutter/DisplayConfig", *["org.gnome.Mutter.DisplayConfig"] * 2)
_LOGICAL_LAYOUT = 1
_ROUNDING_PX = 2


class SharedMonitor(NamedTuple):
    """A monitor of XWayland, matched to its stream."""

    rect: Rect  # as XWayland has it
    stream: MonitorStream
    divisor: float = 1.0  # the compositor divides absolute positions by this

    def within(self, point: Point) -> tuple[float, float]:
        """Returns a point relative to the stream's corner, in the stream's units."""
        own, wanted = self.rect, self.stream.rect
        return (point.x - own.x) * wanted.width / own.width, (point.y - own.y) * wanted.height / own.height


def monitors(x: Any) -> list[Rect]:
    """Returns XWayland's monitors, the primary one first."""
    found = sorted(x.screen().root.xrandr_get_monitors().monitors, key=lambda monitor: not monitor.primary)
    return [*dict.fromkeys(Rect(m.x, m.y, m.width_in_pixels, m.height_in_pixels) for m in found)]


def divisors(portal: Portal) -> dict[Point, float]:
    """Returns the scale by monitor corner if GNOME divides by it, against the specification (fractional scaling)."""
    call = new_method_call(_DISPLAY_CONFIG, "GetCurrentState")
    call.header.flags |= MessageFlag.no_auto_start
    try:
        _, _, logical, facts = portal.ask(call)
    except PortalError:
        return {}
    if plain(facts).get("layout-mode", _LOGICAL_LAYOUT) != _LOGICAL_LAYOUT:
        return {}
    return {Point(x, y): scale for x, y, scale, *_ in logical}


def match(
    streams: Sequence[MonitorStream], rects: Sequence[Rect], scales: Mapping[Point, float]
) -> list[SharedMonitor]:
    """Pairs every stream with a monitor, or returns none. XWayland has the compositor's layout times one factor."""
    for factor in (rect.width / max(1, streams[0].rect.width) for rect in rects):
        pairs = [(rect, stream) for rect in rects for stream in streams if _fits(stream.rect, factor, rect)]
        if {stream for _, stream in pairs} == set(streams):
            return [SharedMonitor(rect, stream, scales.get(Point(*stream.rect[:2]), 1.0)) for rect, stream in pairs]
    return []


def nearest(screens: Sequence[SharedMonitor], point: Point) -> tuple[SharedMonitor, Point]:
    """Returns the shared monitor nearest to a point, and the point clamped to it."""
    screen = min(screens, key=lambda each: math.dist(point, each.rect.clamp(*point)))
    return screen, Point(*map(int, screen.rect.clamp(*point)))


def _fits(stream: Rect, factor: float, monitor: Rect) -> bool:
    slack = _ROUNDING_PX * max(1.0, factor)
    return all(abs(own * factor - wanted) <= slack for own, wanted in zip(stream, monitor, strict=True))
