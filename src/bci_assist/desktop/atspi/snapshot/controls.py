"""The controls that a walk has found: which parts of them are visible, and whether they have moved since."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.roles import HEADERS, Role
from bci_assist.desktop.atspi.snapshot import queries as q
from bci_assist.desktop.atspi.snapshot.queries import Query, ask_each
from bci_assist.desktop.atspi.snapshot.viewports import Viewport
from bci_assist.desktop.common.accessibility import rotating_sample
from bci_assist.desktop.common.geometry import cut
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect


class AtspiControl(NamedTuple):
    """A widget, and the accessible object that it comes from."""

    node: Node
    extents: Rect  # as the application gave them: when they change, the widget is stale
    widget: Widget


Candidate = tuple[AtspiControl, int, bool]  # with its role, and whether it floats over the rest of the window


@dataclass
class WalkResult:
    """The controls of one window, and the nodes needed to keep them up to date."""

    controls: list[AtspiControl] = field(default_factory=list)  # innermost or topmost first
    markers: dict[Node, Rect] = field(default_factory=dict)  # a few objects that move if anything scrolls
    openers: list[Node] = field(default_factory=list)  # those whose children may be in a popup

    def verify(self, count: int, turn: int) -> Query[bool]:
        """Whether a rotating sample is still in place. If not, drops each control that moved; a scrollbar stays."""
        markers = [*self.markers.items()]
        sample = dict(rotating_sample(markers, 2 * count, turn))
        sample.update(each[:2] for each in rotating_sample(self.controls, count, turn))
        if dict((yield from ask_each([*sample], q.extents))) == sample:
            return True
        nodes = dict.fromkeys([*self.markers, *(control.node for control in self.controls)])
        now = dict((yield from ask_each([*nodes], q.extents)))
        self.controls = [control for control in self.controls if now[control.node] == control.extents]
        self.markers = {node: rect for node, rect in markers if now[node] == rect}
        return False


def visible_controls(
    candidates: list[Candidate], viewports: list[Viewport], overlays: list[Rect], window: Rect
) -> list[AtspiControl]:
    """Adds the inferred scrollbars, and cuts from each control what scrollbars, headers and overlays cover."""
    found = candidates[::-1]
    for viewport in viewports:
        for bar in viewport.bars():
            for widget in cut(Widget(PointerContext.SCROLLBAR, bar), viewport.clip, ()):
                found.append((AtspiControl(viewport.node, viewport.extents, widget), 0, viewport.floating))
    found.sort(key=lambda each: (not each[2], each[0].widget.context is not PointerContext.SCROLLBAR))
    headers = [control.widget.rect for control, role, _ in found if role in HEADERS]
    tabs = [control.widget.rect for control, role, _ in found if role == Role.PAGE_TAB]
    bars: list[Rect] = []
    controls = []
    for control, role, floating in found:
        covers = [*bars, *([] if floating else overlays), *(headers if role == Role.TABLE_CELL else [])]
        covers += tabs if control.widget.context is PointerContext.TITLE_BAR else []
        controls += [control._replace(widget=piece) for piece in cut(control.widget, window, covers)]
        if control.widget.context is PointerContext.SCROLLBAR:
            bars.append(control.widget.rect)
    # A Qt row and its cell, or a link and its button, are one target.
    return [*{control.widget: control for control in controls}.values()]
