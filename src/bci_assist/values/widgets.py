"""What applications show, as far as they tell."""

from dataclasses import dataclass
from enum import StrEnum

from bci_assist.values.geometry import Rect


class PointerContext(StrEnum):
    DESKTOP = "desktop"
    SCROLLBAR = "scrollbar"
    SLIDER = "slider"
    MENU = "menu"
    TEXT = "text"
    BUTTON = "button"  # anything else that is clicked: a link, a check box, a tab, an icon
    TITLE_BAR = "title-bar"


@dataclass(frozen=True)
class Widget:
    context: PointerContext
    rect: Rect  # the part that is in sight


@dataclass(frozen=True)
class Window:
    id: int
    application: str  # in lower case, such as "mousepad"
    title: str
    rect: Rect | None  # with its frame; None if it is minimised or on another workspace


@dataclass(frozen=True)
class UiSnapshot:
    widgets: tuple[Widget, ...] = ()  # none that another window covers; where two overlap, the inner or upper is first
    windows: tuple[Window, ...] = ()  # those that can be switched to, topmost first
