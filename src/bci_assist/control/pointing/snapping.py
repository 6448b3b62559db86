"""Finds the control that the person most likely means, for snapping and hopping."""

import math
from collections.abc import Sequence

from bci_assist.values.desktop import PointerContext, UiSnapshot
from bci_assist.values.geometry import Point, Rect

TALLEST_FIELD_PX = 80
DEPTH_PX = 12  # how far inside a large control the pointer is put
IN_TEXT_SHARE = 0.4  # of the snap radius: any place in a text may be the one that is meant
OFF_AXIS_COST = 2.5
_BARS = (PointerContext.SCROLLBAR, PointerContext.SLIDER)


def clickable(ui_snapshot: UiSnapshot, scale: float) -> list[Rect]:
    """Returns the controls worth moving to. A title bar or a page of text is not one."""
    return [
        widget.rect
        for widget in ui_snapshot.widgets
        if widget.context is not PointerContext.TITLE_BAR
        and (widget.context is not PointerContext.TEXT or widget.rect.height <= TALLEST_FIELD_PX * scale)
    ]


def spot_on(rect: Rect, coming_from: Point) -> Point:
    """Returns the middle of a small control, or the nearest point well inside a long one."""
    x, y = rect.clamp(*coming_from)
    return Point(_inside(x, rect.x, rect.width), _inside(y, rect.y, rect.height))


def snap(ui_snapshot: UiSnapshot, start: Point, stop: Point, radius: float, scale: float) -> Point | None:
    """Returns a point on the nearest control within `radius` of where a move stopped, if it stopped on none.

    It skips the control that the move began on, which could otherwise never be left, and any bar that it crossed.
    """
    controls = clickable(ui_snapshot, scale)
    under = next((widget.context for widget in ui_snapshot.widgets if widget.rect.contains(stop)), None)
    if under is PointerContext.TITLE_BAR or any(rect.contains(stop) for rect in controls):
        return None
    radius *= IN_TEXT_SHARE if under is PointerContext.TEXT else 1
    path = Rect(*start, 1, 1).joined(Rect(*stop, 1, 1))
    bars = (widget.rect for widget in ui_snapshot.widgets if widget.context in _BARS)
    crossed = {rect for rect in bars if rect.overlap(path) and not rect.grown(round(DEPTH_PX * scale)).contains(stop)}
    candidates = (rect for rect in controls if not rect.contains(start) and rect not in crossed)
    distances = {rect: math.dist(stop, rect.clamp(*stop)) for rect in candidates}
    nearest = min(distances, key=distances.__getitem__, default=None)
    return spot_on(nearest, stop) if nearest and distances[nearest] <= radius else None


def hop(controls: Sequence[Rect], pointer: Point, heading: tuple[int, int]) -> Point | None:
    """Returns a point on the next control in that direction. One straight ahead beats a nearer one to the side."""
    costs = {}
    for rect in controls:
        x, y = rect.clamp(*pointer)
        ahead = (x - pointer.x) * heading[0] + (y - pointer.y) * heading[1]
        if ahead > 0:
            costs[rect] = ahead + OFF_AXIS_COST * abs((x - pointer.x) * heading[1] + (y - pointer.y) * heading[0])
    return spot_on(min(costs, key=costs.__getitem__), pointer) if costs else None


def _inside(value: float, start: int, length: int) -> int:
    if length <= 5 * DEPTH_PX:
        return start + length // 2
    return round(min(max(value, start + DEPTH_PX), start + length - DEPTH_PX))
