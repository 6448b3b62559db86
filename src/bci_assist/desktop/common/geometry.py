"""Clips rectangles by the windows that cover them, and converts an application's pixels to the screen's."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect

_T = TypeVar("_T")
_MOST_PIECES = 8
_THINNEST = 3
_AREAS = (PointerContext.TEXT, PointerContext.TITLE_BAR, PointerContext.SCROLLBAR)


class Scaling(NamedTuple):
    """A scale factor and an offset that map an application's coordinates to physical pixels."""

    factor: float = 1.0
    x: float = 0.0
    y: float = 0.0

    @classmethod
    def between(cls, own: Rect, physical: Rect) -> "Scaling":
        factor = max(physical[2:]) / max(own[2:])
        if abs(round(factor * 4) / 4 - factor) * max(own[2:]) <= 2 * factor:  # snap to a multiple of 25 %
            factor = max(1, round(factor * 4)) / 4
        return cls(factor, physical.x - own.x * factor, physical.y - own.y * factor)

    def to_screen(self, rect: Rect) -> Rect:
        factor, x, y = self
        left, top = round(x + rect.x * factor), round(y + rect.y * factor)
        return Rect(left, top, round(x + rect.right * factor) - left, round(y + rect.bottom * factor) - top)

    def from_screen(self, rect: Rect) -> Rect:
        return Scaling(1 / self.factor, -self.x / self.factor, -self.y / self.factor).to_screen(rect)


def area(rect: Rect) -> int:
    return rect.width * rect.height


def intersection(one: Rect, other: Rect) -> Rect | None:
    x, y = max(one.x, other.x), max(one.y, other.y)
    width, height = min(one.right, other.right) - x, min(one.bottom, other.bottom) - y
    return Rect(x, y, width, height) if width > 0 and height > 0 else None


def uncovered(rect: Rect, covers: Iterable[Rect]) -> list[Rect]:
    """Returns the largest rectangles within `rect` that no cover touches, largest first. They may overlap."""
    pieces = [rect]
    for cover in covers:
        if rect.overlap(cover):
            left = {part for piece in pieces for part in _around(piece, cover)}
            pieces = sorted(left, key=lambda part: (-area(part), part))[:_MOST_PIECES]
    return [piece for index, piece in enumerate(pieces) if all(piece.overlap(p) < area(piece) for p in pieces[:index])]


class Exposed(NamedTuple, Generic[_T]):
    """A window that is at least partly visible."""

    layer: _T
    bounds: Rect  # the part that is on the screen
    covers: tuple[Rect, ...]  # the windows above it


def exposed(layers: Iterable[tuple[_T, Rect]], screen: Rect) -> list[Exposed[_T]]:
    """Returns the windows that are not wholly covered. They are given with their rectangles, topmost first."""
    found: list[Exposed[_T]] = []
    for layer, rect in layers:
        if bounds := intersection(rect, screen):
            covers = tuple(above.bounds for above in found if above.bounds.overlap(bounds))
            if uncovered(bounds, covers):
                found.append(Exposed(layer, bounds, covers))
    return found


def cut(widget: Widget, bounds: Rect, covers: Iterable[Rect]) -> list[Widget]:
    """Returns the uncovered part of a widget within `bounds`: every piece of an area, or the largest of a button."""
    rect = intersection(widget.rect, bounds)
    pieces = [piece for piece in (uncovered(rect, covers) if rect else []) if min(piece[2:]) >= _THINNEST]
    if widget.context in (PointerContext.SCROLLBAR, PointerContext.SLIDER):  # only its shape tells its direction
        pieces = [piece for piece in pieces if (piece.width > piece.height) == (widget.rect.width > widget.rect.height)]
    return [Widget(widget.context, piece) for piece in pieces[: None if widget.context in _AREAS else 1]]


def _around(rect: Rect, cover: Rect) -> list[Rect]:
    if not rect.overlap(cover):
        return [rect]
    sides = (
        rect._replace(width=cover.x - rect.x),
        rect._replace(x=cover.right, width=rect.right - cover.right),
        rect._replace(height=cover.y - rect.y),
        rect._replace(y=cover.bottom, height=rect.bottom - cover.bottom),
    )
    return [side for side in sides if side.width > 0 and side.height > 0]
