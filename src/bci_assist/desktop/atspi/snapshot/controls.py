"""Holds the controls that a walk of one window has found, and checks that they have not moved."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask_each
from bci_assist.values.desktop import Widget
from bci_assist.values.geometry import Rect

_T = TypeVar("_T")


class AtspiControl(NamedTuple):
    node: Node
    extents: Rect  # as the application gave them: when they change, the widget is stale
    widget: Widget


@dataclass
class WalkResult:
    """The controls of one window, and the nodes needed to keep them up to date."""

    controls: list[AtspiControl] = field(default_factory=list)  # innermost or topmost first
    markers: dict[Node, Rect] = field(default_factory=dict)  # a few objects that move if anything scrolls
    openers: list[Node] = field(default_factory=list)  # those whose children may be in a popup

    def verify(self, count: int, turn: int) -> Query[bool]:
        """Whether a rotating sample is still in place. If not, drops each control that moved; a scrollbar stays."""
        markers = [*self.markers.items()]
        sample = dict(_some(markers, 2 * count, turn))
        sample.update(each[:2] for each in _some(self.controls, count, turn))
        if dict((yield from ask_each([*sample], q.extents))) == sample:
            return True
        nodes = dict.fromkeys([*self.markers, *(control.node for control in self.controls)])
        now = dict((yield from ask_each([*nodes], q.extents)))
        self.controls = [control for control in self.controls if now[control.node] == control.extents]
        self.markers = {node: rect for node, rect in markers if now[node] == rect}
        return False


def _some(items: list[_T], count: int, turn: int) -> list[_T]:
    stride = len(items) // count + 1
    return items[turn % stride :: stride]
