"""Finds the visible controls of one window through UI Automation, breadth first."""

import time
from collections import deque
from enum import IntEnum
from typing import NamedTuple

from bci_assist.desktop.common.geometry import intersection
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect
from bci_assist.winapi.automation import Automation, UiaElement

_MOST_ELEMENTS = 5000
_LONGEST_S = 2.5

ControlType = IntEnum(  # UI Automation's control types, in their order
    "ControlType",
    "BUTTON CALENDAR CHECK_BOX COMBO_BOX EDIT LINK IMAGE LIST_ITEM LIST MENU MENU_BAR MENU_ITEM PROGRESS_BAR"
    " RADIO_BUTTON SCROLL_BAR SLIDER SPINNER STATUS_BAR TAB TAB_ITEM TEXT TOOL_BAR TOOL_TIP TREE TREE_ITEM CUSTOM GROUP"
    " THUMB DATA_GRID DATA_ITEM DOCUMENT SPLIT_BUTTON WINDOW PANE HEADER HEADER_ITEM TABLE TITLE_BAR SEPARATOR",
    start=50000,
)


def _types(names: str) -> frozenset[int]:
    return frozenset(ControlType[name] for name in names.split())


_BUTTONS = _types("BUTTON CHECK_BOX COMBO_BOX LINK RADIO_BUTTON SPLIT_BUTTON TAB_ITEM TREE_ITEM")
_CONTEXTS: dict[int, PointerContext] = {
    **dict.fromkeys(_BUTTONS, PointerContext.BUTTON),
    **dict.fromkeys(_types("EDIT SPINNER"), PointerContext.TEXT),
    ControlType.SCROLL_BAR: PointerContext.SCROLLBAR,
    ControlType.SLIDER: PointerContext.SLIDER,
    ControlType.MENU_ITEM: PointerContext.MENU,
    ControlType.TITLE_BAR: PointerContext.TITLE_BAR,
}
_ROWS = _types("LIST_ITEM DATA_ITEM HEADER_ITEM")  # a page's lists and tables are mostly prose
_LEAVES = _types("BUTTON CHECK_BOX RADIO_BUTTON LINK IMAGE SCROLL_BAR SLIDER SEPARATOR PROGRESS_BAR THUMB")
_CLIPPING = (ControlType.LIST, ControlType.TREE, ControlType.DATA_GRID, ControlType.DOCUMENT)


class WindowsControl(NamedTuple):
    """A widget, and the UI Automation element that it comes from."""

    element: UiaElement
    widget: Widget


def controls_of(client: Automation, window: int, bounds: Rect) -> list[WindowsControl]:
    """Returns controls: scrollbars, then innermost first. In a huge window, only those found within the time limit."""
    found: list[WindowsControl] = []
    waiting = deque((child, bounds) for child in client.children(client.root(window)))
    deadline = time.monotonic() + _LONGEST_S
    for _ in range(_MOST_ELEMENTS):
        if not waiting:
            break
        element, clip = waiting.popleft()
        shown, has_size = intersection(element.rect, clip), min(element.rect[2:]) > 0
        if has_size and (element.offscreen or not shown):
            continue
        if shown and (context := _context(element)):
            found.append(WindowsControl(element, Widget(context, shown)))
        if element.kind not in _LEAVES and time.monotonic() < deadline:
            inner = shown if shown and element.kind in _CLIPPING else clip
            try:
                waiting += [(child, inner) for child in client.children(element.handle)]
            except Exception:  # it has gone meanwhile, but the rest of the window may be valid
                continue
    found.reverse()
    return sorted(found, key=lambda control: control.widget.context is not PointerContext.SCROLLBAR)


def _context(element: UiaElement) -> PointerContext | None:
    if not element.enabled:
        return None
    if element.kind in _ROWS:
        return PointerContext.BUTTON if element.acts else None
    if element.kind == ControlType.DOCUMENT:
        return PointerContext.TEXT if element.writable else None
    return _CONTEXTS.get(element.kind)
