"""Infers the scrollbars that Chromium and Qt's item views do not expose, from content that overflows."""

from dataclasses import dataclass, field

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask, ask_each
from bci_assist.values.geometry import Rect

CHROMIUM_BAR, QT_BAR = 15, 14  # their thickness when not scaled, in the default style
_SLACK = 3  # for borders and rounding
_FEWEST_ACTIONS, _MOST_ACTIONS = 4, 16


@dataclass
class Viewport:
    """A scrollable area and its content. All rectangles but `extents` are in physical pixels."""

    node: Node
    extents: Rect
    rect: Rect
    clip: Rect
    thickness: int
    floating: bool
    sideways: bool  # whether it may have a horizontal bar
    content: list[Rect] = field(default_factory=list)

    def bars(self) -> list[Rect]:
        rect, room, thick = self.rect, self.rect.grown(_SLACK), self.thickness
        tall = any(each.y < room.y or each.bottom > room.bottom for each in self.content)
        wide = self.sideways and any(each.x < room.x or each.right > room.right for each in self.content)
        upright = Rect(rect.right - thick, rect.y, thick, rect.height - thick * wide)
        level = Rect(rect.x, rect.bottom - thick, rect.width - thick * tall, thick)
        if tall != wide:  # a style may hide the bar, so assume one only if the content leaves room for it
            strip = (upright if tall else level).grown(-_SLACK)
            if any(strip.overlap(each) for each in self.content):
                return []
        return [bar for bar, there in ((upright, tall), (level, wide)) if there and max(bar[2:]) > 2 * thick]


def is_fixed_bar(rect: Rect, siblings: list[Rect], view: Rect) -> bool:
    """Whether `rect` is fixed at the top or bottom of the view, with the page scrolled under it."""
    if rect.width < 0.8 * view.width or rect.height > view.height / 3:
        return False
    if abs(rect.y - view.y) <= _SLACK:
        return any(each.y < view.y - _SLACK and each.bottom > rect.y + _SLACK for each in siblings)
    docked = abs(rect.bottom - view.bottom) <= _SLACK
    return docked and any(each.bottom > view.bottom + _SLACK and each.y < rect.bottom - _SLACK for each in siblings)


def ends_of_text(node: Node) -> Query[list[Rect]]:
    """Returns where a text area's first and last characters are, since it has no children that could overflow."""
    [count] = yield from ask([q.character_count(node)])
    offsets = sorted({0, max(0, (count or 0) - 2), max(0, (count or 0) - 1)})
    return [rect for rect in (yield from ask(q.character_extents(node, offset) for offset in offsets)) if rect]


def scrollable(nodes: list[Node]) -> Query[set[Node]]:
    """Returns the nodes that have a scroll action, which Chromium gives only to parts that a user can scroll."""
    counts = yield from ask_each(nodes, q.action_count)
    pairs = [(node, index) for node, n in counts if _FEWEST_ACTIONS <= (n or 0) <= _MOST_ACTIONS for index in range(n)]
    actions = yield from ask(q.action(node, index) for node, index in pairs)
    return {node for (node, _), action in zip(pairs, actions, strict=True) if action in ("scrollDown", "scrollRight")}
