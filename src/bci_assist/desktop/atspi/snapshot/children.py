"""Finds the visible children of a container that has too many to list."""

from itertools import pairwise

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask, ask_each
from bci_assist.values.geometry import Rect

_SAMPLES = 48
_ENDS = 8  # a page's fixed bars and dialogs come first or last, wherever it is scrolled to
_HEADERS = 24
_MOST = 1500
_ROW_STEP, _COLUMN_STEP = 12, 16


def in_flow(node: Node, count: int, view: Rect) -> Query[list[Node]]:
    """Searches children that are laid out in order, and skips those between two that lie beyond the same edge."""
    found: dict[int, tuple[Node, Rect | None]] = {}
    asked: set[int] = set()
    wanted = {*range(min(_ENDS, count)), *range(max(0, count - _ENDS), count), *range(0, count, count // _SAMPLES + 1)}
    while wanted and len(asked) < _MOST:
        indices = sorted(wanted)[: _MOST - len(asked)]
        asked.update(indices)
        children = yield from ask(q.child(node, index) for index in indices)
        real = {index: child for index, child in zip(indices, children, strict=True) if child}
        found.update(zip(real, (yield from ask_each([*real.values()], q.extents)), strict=True))
        wanted = set()
        for low, high in pairwise(sorted(index for index, (_, rect) in found.items() if rect)):
            if not _beyond(found[low][1], view) & _beyond(found[high][1], view):
                wanted.update(range(low + 1, high, (high - low) // 8 + 1))
        wanted -= asked
    return [found[index][0] for index in sorted(found)]


def _beyond(rect: Rect | None, view: Rect) -> int:
    """Returns a mask with a bit for each edge of the view that the rectangle lies beyond."""
    if rect is None:
        return 0
    edges = rect.bottom <= view.y, rect.y >= view.bottom, rect.right <= view.x, rect.x >= view.right
    return sum(past << index for index, past in enumerate(edges))


def in_grid(node: Node, count: int, view: Rect) -> Query[list[Node]]:
    """Searches by hit tests, for tables, trees and icon views, which create their cells only when asked."""
    xs = [view.x + min(40, view.width // 4), view.centre.x]
    ys = range(view.y + 2, view.bottom, _ROW_STEP)
    rows = sorted({rect.centre.y for rect in (yield from _hit(node, xs, [*ys])).values()})
    xs = [*range(view.x + 2, view.right, _COLUMN_STEP)]
    across = yield from _hit(node, xs, rows[:1] + rows[len(rows) // 2 :][:1])
    columns = sorted({(max(rect.x, view.x) + min(rect.right, view.right)) // 2 for rect in across.values()})
    cells = yield from ask([q.at_point(node, x, y) for y in rows for x in columns][:_MOST])
    ends = yield from ask(q.child(node, index) for index in [*range(min(count, _HEADERS)), count - 1])
    return [each for each in dict.fromkeys([*ends, *cells]) if each and each != node]


def _hit(node: Node, xs: list[int], ys: list[int]) -> Query[dict[Node, Rect]]:
    hits = yield from ask(q.at_point(node, x, y) for x in xs for y in ys)
    places = yield from ask_each([hit for hit in dict.fromkeys(hits) if hit and hit != node], q.extents)
    return {hit: rect for hit, rect in places if rect}
