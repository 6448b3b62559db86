"""Defines what the desktop reports: controls and windows, the keyboard focus, and the state of the session."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from bci_assist.values.geometry import Rect


class PointerContext(StrEnum):
    """The kind of control that lies under the pointer."""

    DESKTOP = "desktop"
    SCROLLBAR = "scrollbar"
    SLIDER = "slider"
    MENU = "menu"
    TEXT = "text"
    BUTTON = "button"  # anything else that is clicked: a link, a check box, a tab, an icon
    TITLE_BAR = "title-bar"


@dataclass(frozen=True)
class Widget:
    """A control of another application, as the accessibility interface reports it."""

    context: PointerContext
    rect: Rect  # its visible part


@dataclass(frozen=True)
class Window:
    """A top-level window of another application."""

    id: int
    application: str  # in lower case, such as "mousepad"
    title: str
    rect: Rect | None  # with its frame; None if it is minimised or on another workspace


@dataclass(frozen=True)
class UiSnapshot:
    """The controls and windows that are on the desktop at one moment."""

    widgets: tuple[Widget, ...] = ()  # only uncovered ones; where two overlap, the inner or upper is first
    windows: tuple[Window, ...] = ()  # those that can be switched to, topmost first


class FieldKind(StrEnum):
    """What is known about the focused control, which decides whether typed text may be shown and learnt."""

    PLAIN = "plain"  # a text field that, by its application's word, is not for a password
    PASSWORD = "password"
    UNKNOWN = "unknown"  # anything else: a terminal, a button, or an application that says nothing


@dataclass(frozen=True)
class Focus:
    """The control that has the keyboard focus."""

    field: FieldKind = FieldKind.UNKNOWN
    identity: str = ""  # changes when the focus moves
    caret: Rect | None = None  # the caret, or else a field or window small enough to stand for it


class SessionState(NamedTuple):
    """Whether the person can use their desktop session at the moment."""

    locked: bool = False  # the lock screen is up, so whatever is typed may be a password
    input_blocked: bool = False  # the overlay cannot be seen or no input arrives, so none is sent
    notice: str = ""  # a sentence for the screen and the status, with the remedy
    limitations: tuple[str, ...] = ()  # what can never work on this desktop, for start-up and the status
