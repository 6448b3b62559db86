"""Reads the children of one level of a tree walk. In a container with too many to list, it finds the visible ones."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.roles import StateFlag
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask, ask_each
from bci_assist.desktop.atspi.snapshot.viewports import Viewport
from bci_assist.desktop.common.geometry import Scaling
from bci_assist.values.geometry import Rect

MOST_LISTED = 120
_MOST_NODES = 5000
_SAMPLES = 48
_ENDS = 8  # a page's fixed bars and dialogs come first or last, wherever it is scrolled to
_HEADERS = 24
_MOST = 1500
_ROW_STEP, _COLUMN_STEP = 12, 16


@dataclass
class Branch:
    """A node whose children are still to be read, and what they inherit from it."""

    node: Node
    role: int
    count: int
    extents: Rect | None
    scaling: Scaling
    clip: Rect  # where its children can be seen
    depth: int = 0
    grid: bool = False
    in_page: bool = False
    floating: bool = False  # in a popover or a dialog, over the rest of the window
    viewport: Viewport | None = None


class Child(NamedTuple):
    """What has been read of one child. `size` is the number of its own children."""

    node: Node
    extents: Rect | None
    role: int = 0
    state: int = 0  # 0 if it is not visible
    size: int = 0


class LevelReader:
    """Reads a tree one level at a time, each node once, up to a limit on the number of nodes."""

    def __init__(self, root: Node, chromium: bool) -> None:
        self._seen, self._chromium = {root}, chromium

    def read(self, level: list[Branch]) -> Query[list[tuple[Branch, list[Child]]]]:
        """Returns each branch with its children. Roles and sizes are read only for those that are showing."""
        listed = dict((yield from ask_each([each.node for each in level if each.count <= MOST_LISTED], q.children)))
        pairs = []
        for branch in level:
            if (room := _MOST_NODES - len(self._seen)) <= 0:
                break
            if branch.count > MOST_LISTED:
                search = _in_grid if branch.grid else _in_flow
                view = branch.scaling.from_screen(branch.clip)
                listed[branch.node] = yield from search(branch.node, branch.count, view)
            fresh = [node for node in dict.fromkeys(listed[branch.node] or []) if node not in self._seen][:room]
            self._seen.update(fresh)
            pairs += [(branch, node) for node in fresh]
        places = dict((yield from ask_each([node for _, node in pairs], q.extents)))
        # Chromium's controls and pages use different pixels, so a node's position cannot be judged without its role.
        near = [
            node
            for branch, node in pairs
            if not (own := places[node])
            or (self._chromium and not branch.in_page)
            or branch.scaling.to_screen(own).overlap(branch.clip)
        ]
        states = dict((yield from ask_each(near, q.state)))
        showing = [node for node in near if (states[node] or 0) & StateFlag.SHOWING]
        facts = {
            node: Child(node, places[node], role or 0, states[node], count or 0)
            for node, role, count in (yield from ask_each(showing, q.role, q.child_count))
        }
        families: dict[Node, tuple[Branch, list[Child]]] = {branch.node: (branch, []) for branch in level}
        for branch, node in pairs:
            families[branch.node][1].append(facts.get(node) or Child(node, places[node]))
        return [*families.values()]


def _in_flow(node: Node, count: int, view: Rect) -> Query[list[Node]]:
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


def _in_grid(node: Node, count: int, view: Rect) -> Query[list[Node]]:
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
