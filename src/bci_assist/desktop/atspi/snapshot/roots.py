"""Finds the accessible object of an X window. Only their positions on the screen link the two."""

from typing import NamedTuple

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.roles import Role, StateFlag
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask, ask_each
from bci_assist.desktop.common.geometry import Scaling, area
from bci_assist.desktop.x11.accessibility.windows import X11Layer
from bci_assist.values.geometry import Rect

_MOST_CANDIDATES = 200
_MOST_CHILDREN = 200
_GENERATIONS = 3


class Root(NamedTuple):
    """The accessible object of a window, and the scaling of its coordinates."""

    node: Node
    scaling: Scaling


def of_window(application: Node, layer: X11Layer) -> Query[Root | None]:
    """Returns the root of a top-level window, or None in any doubt: another window's controls are worse than none."""
    [frames] = yield from ask([q.children(application)])
    matches = []
    for node, own, state in (yield from ask_each((frames or [])[:_MOST_CANDIDATES], q.extents, q.state)):
        if own and state and state & StateFlag.SHOWING:
            # GTK's extents include the window manager's frame, and those of other toolkits do not.
            fits = [fit for rect in (layer.client, layer.outer) if (fit := _fit(own, rect))]
            if fits:
                distance, scaling = min(fits)
                matches.append(((distance // 8, bool(state & StateFlag.ACTIVE) != layer.active), Root(node, scaling)))
    matches.sort()
    if not matches or (len(matches) > 1 and matches[0][0] == matches[1][0]):
        return None
    return matches[0][1]


def _fit(own: Rect, physical: Rect) -> tuple[float, Scaling] | None:
    scaling = Scaling.between(own, physical)
    scaled, slack = scaling.to_screen(own), 2 * scaling.factor + 1
    if max(abs(scaled.width - physical.width), abs(scaled.height - physical.height)) > slack or scaling.factor < 0.5:
        return None
    # Qt scales about the corner of each monitor, so the distance can only rank the fits.
    return abs(scaling.x) + abs(scaling.y), scaling


def of_popup(
    application: Node, layer: X11Layer, scalings: list[Scaling], openers: list[Node], announced: list[Node]
) -> Query[Root | None]:
    """Returns the root of a popup, which may be listed as a window, lie below its opener or appear only in events."""
    [frames] = yield from ask([q.children(application)])
    candidates = [*(frames or []), *announced, *openers]
    for _ in range(_GENERATIONS):
        announced = [each for each in dict.fromkeys((yield from ask(map(q.parent, announced)))) if each]
        candidates += announced
    facts = yield from ask_each([*dict.fromkeys(candidates)][:_MOST_CANDIDATES], q.extents, q.role, q.child_count)
    for node, own, _, count in facts:
        for scaling in scalings:
            if own and count and _fills(scaling.to_screen(own), layer.outer):
                return Root(node, scaling)
    holders = [
        node
        for node, _, role, count in facts
        if role in (Role.MENU, Role.MENU_ITEM, Role.COMBO_BOX) and 0 < (count or 0) <= _MOST_CHILDREN
    ]
    for holder, children in (yield from ask_each(holders, q.children)):
        for _, own, state in (yield from ask_each(children or [], q.extents, q.state)):
            for scaling in scalings if own and state and state & StateFlag.SHOWING else []:
                rect = scaling.to_screen(own)
                if _fills(rect, layer.outer):
                    return Root(holder, scaling)
                # GTK has no object for a submenu: its items are children of the item that opens it.
                # The options of a page's drop-down list are only as wide as their words.
                aligned = rect.width > 0.7 * layer.outer.width or rect.x - layer.outer.x <= 4 * scaling.factor
                if aligned and rect.overlap(layer.outer) > 0.9 * area(rect):
                    return Root(holder, scaling)
    return None


def _fills(rect: Rect, popup: Rect) -> bool:
    shared = rect.overlap(popup)
    return shared > 0.9 * area(rect) and shared > 0.6 * area(popup)  # the rest may be its shadow
