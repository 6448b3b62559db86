"""Defines AT-SPI's roles and states, and maps them to pointer contexts."""

from enum import IntEnum

from bci_assist.values.desktop import PointerContext


class Role(IntEnum):
    """The values of AT-SPI's `AtspiRole` that matter here."""

    CHECK_BOX = 7
    CHECK_MENU_ITEM = 8
    COLUMN_HEADER = 10
    COMBO_BOX = 11
    DESKTOP_ICON = 13
    DIAL = 15
    DIALOG = 16
    ICON = 26
    IMAGE = 27
    LIST = 31
    LIST_ITEM = 32
    MENU = 33
    MENU_ITEM = 35
    PAGE_TAB = 37
    PANEL = 39
    PASSWORD_TEXT = 40
    PUSH_BUTTON = 43
    RADIO_BUTTON = 44
    RADIO_MENU_ITEM = 45
    ROW_HEADER = 47
    SCROLL_BAR = 48
    SEPARATOR = 50
    SLIDER = 51
    SPIN_BUTTON = 52
    TABLE = 55
    TABLE_CELL = 56
    TABLE_COLUMN_HEADER = 57
    TABLE_ROW_HEADER = 58
    TEAROFF_MENU_ITEM = 59
    TERMINAL = 60
    TEXT = 61
    TOGGLE_BUTTON = 62
    TREE = 65
    TREE_TABLE = 66
    ENTRY = 79
    LINK = 88
    TABLE_ROW = 90
    TREE_ITEM = 91
    DOCUMENT_TEXT = 94
    DOCUMENT_WEB = 95
    TITLE_BAR = 104
    STATIC = 116
    PUSH_BUTTON_MENU = 129
    SWITCH = 130


class StateFlag(IntEnum):
    """The bits of an AT-SPI state set that matter here."""

    ACTIVE = 1 << 1
    EDITABLE = 1 << 7
    ENABLED = 1 << 8
    FOCUSABLE = 1 << 11
    FOCUSED = 1 << 12
    MODAL = 1 << 16
    MULTI_LINE = 1 << 17
    SELECTABLE = 1 << 22
    SENSITIVE = 1 << 24
    SHOWING = 1 << 25
    MANAGES_DESCENDANTS = 1 << 31
    READ_ONLY = 1 << 43


def _roles(names: str) -> frozenset[int]:
    return frozenset(Role[name] for name in names.split())


HEADERS = _roles("COLUMN_HEADER ROW_HEADER TABLE_COLUMN_HEADER TABLE_ROW_HEADER")
TABLES = _roles("TABLE TREE TREE_TABLE LIST")
# These are targets only if they can be selected, since a web page's lists and tables are mostly prose.
ROWS = HEADERS | _roles("LIST_ITEM TABLE_CELL TABLE_ROW")
MENU_ITEMS = _roles("MENU_ITEM CHECK_MENU_ITEM RADIO_MENU_ITEM TEAROFF_MENU_ITEM")
LEAVES = MENU_ITEMS | _roles(
    "CHECK_BOX RADIO_BUTTON PUSH_BUTTON TOGGLE_BUTTON SWITCH SCROLL_BAR SLIDER SEPARATOR IMAGE STATIC TERMINAL"
)
_CONTEXTS = {
    role: context
    for context, roles in {
        PointerContext.SCROLLBAR: _roles("SCROLL_BAR"),
        PointerContext.SLIDER: _roles("SLIDER DIAL"),
        PointerContext.MENU: MENU_ITEMS | _roles("MENU"),
        PointerContext.TEXT: _roles("TEXT ENTRY PASSWORD_TEXT SPIN_BUTTON TERMINAL DOCUMENT_TEXT"),
        PointerContext.TITLE_BAR: _roles("TITLE_BAR"),
        PointerContext.BUTTON: _roles(
            "PUSH_BUTTON PUSH_BUTTON_MENU TOGGLE_BUTTON SWITCH CHECK_BOX RADIO_BUTTON COMBO_BOX LINK PAGE_TAB"
            " TREE_ITEM DESKTOP_ICON"
        ),
    }.items()
    for role in roles
}


def context_of(role: int, state: int, in_page: bool) -> PointerContext | None:
    """Returns an object's pointer context, or None if it is disabled or is not a control."""
    if not state & (StateFlag.ENABLED | StateFlag.SENSITIVE):
        return None
    chosen = state & (StateFlag.SELECTABLE | StateFlag.FOCUSABLE)
    if role in ROWS:
        return PointerContext.BUTTON if chosen or not in_page else None
    if role == Role.ICON:  # GTK gives this role to mere pictures too
        return PointerContext.BUTTON if chosen else None
    if in_page and state & StateFlag.EDITABLE and state & StateFlag.FOCUSABLE:
        return PointerContext.TEXT
    return _CONTEXTS.get(role)
