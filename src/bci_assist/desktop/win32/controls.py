"""Finds the visible controls of one window through UI Automation, breadth first."""

import time
from collections import deque
from enum import IntEnum
from typing import NamedTuple

from bci_assist.desktop.atspi.areas import common
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect
from bci_assist.winapi.automation import Automation, Element

_MOST_ELEMENTS = 5000
_LONGEST_S = 2.5

Kind = IntEnum(  # UI Automation's control types, in their order
    "Kind",
    "BUTTON CALENDAR CHECK_BOX COMBO_BOX EDIT LINK IMAGE LIST_ITEM LIST MENU MENU_BAR MENU_ITEM PROGRESS_BAR"
    " RADIO_BUTTON SCROLL_BAR SLIDER SPINNER STATUS_BAR TAB TAB_ITEM TEXT TOOL_BAR TOOL_TIP TREE TREE_ITEM CUSTOM GROUP"
    " THUMB DATA_GRID DATA_ITEM DOCUMENT SPLIT_BUTTON WINDOW PANE HEADER HEADER_ITEM TABLE TITLE_BAR SEPARATOR",
    start=50000,
)
_BUTTONS = (
    *(Kind.BUTTON, Kind.CHECK_BOX, Kind.COMBO_BOX, Kind.LINK, Kind.RADIO_BUTTON, Kind.SPLIT_BUTTON),
    *(Kind.TAB_ITEM, Kind.TREE_ITEM),
)
_CONTEXTS: dict[int, PointerContext] = {
    **dict.fromkeys(_BUTTONS, PointerContext.BUTTON),
    **{
        Kind.SCROLL_BAR: PointerContext.SCROLLBAR,
        Kind.SLIDER: PointerContext.SLIDER,
        Kind.MENU_ITEM: PointerContext.MENU,
    },
    **{Kind.EDIT: PointerContext.TEXT, Kind.SPINNER: PointerContext.TEXT, Kind.TITLE_BAR: PointerContext.TITLE_BAR},
}
_ROWS = (Kind.LIST_ITEM, Kind.DATA_ITEM, Kind.HEADER_ITEM)  # a page's lists and tables are mostly prose
_LEAVES = (
    *(Kind.BUTTON, Kind.CHECK_BOX, Kind.RADIO_BUTTON, Kind.LINK, Kind.IMAGE, Kind.SCROLL_BAR, Kind.SLIDER),
    *(Kind.SEPARATOR, Kind.PROGRESS_BAR, Kind.THUMB),
)
_CLIPPING = (Kind.LIST, Kind.TREE, Kind.DATA_GRID, Kind.DOCUMENT)


class Control(NamedTuple):
    element: Element
    widget: Widget


def controls_of(client: Automation, window: int, bounds: Rect) -> list[Control]:
    """Returns controls: scrollbars, then innermost first. In a huge window, only those found within the time limit."""
    found: list[Control] = []
    waiting = deque((child, bounds) for child in client.children(client.root(window)))
    deadline = time.monotonic() + _LONGEST_S
    for _ in range(_MOST_ELEMENTS):
        if not waiting:
            break
        element, clip = waiting.popleft()
        shown, has_size = common(element.rect, clip), min(element.rect[2:]) > 0
        if has_size and (element.offscreen or not shown):
            continue
        if shown and (context := _context(element)):
            found.append(Control(element, Widget(context, shown)))
        if element.kind not in _LEAVES and time.monotonic() < deadline:
            inner = shown if shown and element.kind in _CLIPPING else clip
            try:
                waiting += [(child, inner) for child in client.children(element.handle)]
            except Exception:  # it has gone meanwhile, but the rest of the window may be valid
                continue
    found.reverse()
    return sorted(found, key=lambda control: control.widget.context is not PointerContext.SCROLLBAR)


def _context(element: Element) -> PointerContext | None:
    if not element.enabled:
        return None
    if element.kind in _ROWS:
        return PointerContext.BUTTON if element.acts else None
    if element.kind == Kind.DOCUMENT:
        return PointerContext.TEXT if element.writable else None
    return _CONTEXTS.get(element.kind)
