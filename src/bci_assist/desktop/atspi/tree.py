"""Reads accessible objects one call at a time. Nothing here reads a name or a text."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from bci_assist.desktop.atspi.bus import DESKTOP, Bus, Node, RefusedError
from bci_assist.desktop.atspi.roles import Role, StateFlag
from bci_assist.values.desktop import FieldKind
from bci_assist.values.geometry import Rect

SCREEN = 0  # the kind of coordinates to ask for
_MOST_CHILDREN = 500
_DEEPEST = 100


def states(bus: Bus, node: Node) -> int:
    """Returns the object's states as a bit mask, or 0 if it has gone."""
    try:
        words = bus.call(node, "Accessible.GetState")[0]
    except RefusedError:
        return 0
    return sum(word << 32 * index for index, word in enumerate(words))


def children(bus: Bus, node: Node) -> list[Node]:
    with suppress(RefusedError):
        if bus.get(node, "Accessible.ChildCount") <= _MOST_CHILDREN:
            return [Node(*child) for child in bus.call(node, "Accessible.GetChildren")[0]]
    return []


def extents(bus: Bus, node: Node) -> Rect | None:
    """Returns the object's rectangle in the application's pixels, or None if it is hidden."""
    with suppress(RefusedError):
        rect = Rect(*bus.call(node, "Component.GetExtents", "u", SCREEN)[0])
        if rect.width > 0 and rect.height > 0 and rect.x > -(2**30):
            return rect
    return None


def field_of(bus: Bus, node: Node, state: int) -> FieldKind:
    role = bus.call(node, "Accessible.GetRole")[0]
    if role == Role.PASSWORD_TEXT:
        return FieldKind.PASSWORD
    editable = state & StateFlag.EDITABLE and not state & StateFlag.READ_ONLY
    return FieldKind.PLAIN if editable and role != Role.TERMINAL else FieldKind.UNKNOWN


def processes(bus: Bus) -> dict[Node, int]:
    """Returns the process id of each application on the bus."""
    found = {}
    for application in children(bus, DESKTOP):
        with suppress(RefusedError):
            found[application] = bus.process_id(application.application)
    return found


def ancestors(bus: Bus, node: Node) -> Iterator[Node]:
    """Yields the object's ancestors, from its parent up to its window."""
    for _ in range(_DEEPEST):
        node = Node(*bus.get(node, "Accessible.Parent"))
        if node.path in (DESKTOP.path, "/org/a11y/atspi/null"):
            return
        yield node


def is_in_chromium_page(bus: Bus, node: Node) -> bool:
    """Whether the node is in a Chromium page, which uses physical pixels while the browser's controls are scaled."""
    with suppress(RefusedError):
        if bus.get(Node(node.application, DESKTOP.path), "Application.ToolkitName") == "Chromium":
            lineage = chain([node], ancestors(bus, node))
            return any(bus.call(each, "Accessible.GetRole")[0] == Role.DOCUMENT_WEB for each in lineage)
    return False


def find_focused(bus: Bus, window: Node) -> Iterator[Node | None]:
    """Yields the focused objects that are showing, and None after every object so that the caller can pause."""
    waiting = [(child, 0) for child in reversed(children(bus, window))]
    while waiting:
        node, depth = waiting.pop()
        state = states(bus, node)
        if state & StateFlag.FOCUSED:
            yield node
            waiting.clear()  # a container may claim the focus along with its child
        if state & StateFlag.SHOWING and not state & StateFlag.MANAGES_DESCENDANTS and depth < _DEEPEST:
            waiting += [(child, depth + 1) for child in reversed(children(bus, node))]
        yield None
