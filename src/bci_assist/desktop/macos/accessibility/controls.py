"""Finds the visible controls of one macOS window. It reads only roles and positions, never a name or a text."""

import time
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from bci_assist.desktop.common.geometry import cut, intersection
from bci_assist.desktop.macos.accessibility.ax import AxClient, Element
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect

_LONGEST_S = 1.0
_MOST_ELEMENTS, _MOST_CHILDREN, _DEEPEST = 4000, 1000, 64
_CONTEXTS = {
    f"AX{role}": context
    for context, roles in {
        PointerContext.SCROLLBAR: "ScrollBar",
        PointerContext.SLIDER: "Slider",
        PointerContext.MENU: "MenuItem MenuBarItem",
        PointerContext.TEXT: "TextField TextArea ComboBox DateField TimeField",
        PointerContext.BUTTON: "Button CheckBox RadioButton PopUpButton MenuButton "
        "Link DisclosureTriangle DockItem ColorWell",
    }.items()
    for role in roles.split()
}
# An open menu is a window of its own, and is found as such.
_LEAVES = {"AXStaticText", "AXImage", "AXColumn", *_CONTEXTS} - {"AXLink", "AXComboBox", "AXTextField"}
_CLIPPING = ("AXScrollArea", "AXMenu")
_TABLES = ("AXTable", "AXOutline")


class MacControl(NamedTuple):
    """A widget, and the accessibility element that it comes from."""

    element: Element
    frame: Rect  # as the application gave it: when that changes, the widget is stale
    widget: Widget


def walk(ax: AxClient, roots: Iterable[Element], bounds: Rect) -> list[MacControl]:
    """Returns controls, innermost first. The walk is breadth first, so a huge page cannot crowd out the toolbar."""
    waiting = deque((root, bounds, 0, "", False) for root in roots)
    found: list[MacControl] = []
    title_bar: list[MacControl] = []
    deadline = time.monotonic() + _LONGEST_S
    for _ in range(_MOST_ELEMENTS):
        if not waiting or time.monotonic() > deadline:
            break
        element, view, depth, parent, in_page = waiting.popleft()
        frame, role, subrole, enabled = ax.describe(element, "AXRole", "AXSubrole", "AXEnabled")
        role, sized = str(role), frame is not None and frame.width > 0 and frame.height > 0
        if role == "AXSheet" and depth == 1:
            return []  # the window takes no clicks until its sheet, another window, is answered
        if sized and not frame.overlap(view):
            continue
        if sized and enabled not in (False, 0) and (context := _context(role, subrole, parent, in_page)):
            found += [MacControl(element, frame, widget) for widget in cut(Widget(context, frame), view, ())]
        if sized and subrole == "AXCloseButton" and depth == 1 and (height := 2 * (frame.centre.y - bounds.y)) > 0:
            title_bar = [MacControl(element, frame, Widget(PointerContext.TITLE_BAR, bounds._replace(height=height)))]
        if role not in _LEAVES and depth < _DEEPEST:
            view = (intersection(frame, view) or view) if sized and role in _CLIPPING else view
            in_page = in_page or role == "AXWebArea"
            waiting += ((child, view, depth + 1, role, in_page) for child in _children(ax, element, role, in_page))
    return [*reversed(found), *title_bar]


def _context(role: str, subrole: object, parent: str, in_page: bool) -> PointerContext | None:
    if subrole == "AXSeparatorDockItem":
        return None
    # A page's rows and pictures are mostly prose. Elsewhere they are files, messages and icons.
    if not in_page and (role == "AXRow" or (role in ("AXImage", "AXGroup") and parent == "AXList")):
        return PointerContext.BUTTON
    return _CONTEXTS.get(role)


def _children(ax: AxClient, element: Element, role: str, in_page: bool) -> list[Element]:
    """Returns an element's children, but only the visible ones of a table or list."""
    if role in _TABLES and not in_page and (rows := ax.some(element, "AXVisibleRows", _MOST_CHILDREN)):
        return [*rows, *filter(None, [ax.get(element, "AXHeader")])]
    if role == "AXList" and (items := ax.some(element, "AXVisibleChildren", _MOST_CHILDREN)):
        return items
    return ax.some(element, "AXChildren", _MOST_CHILDREN)
