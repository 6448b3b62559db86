"""Lists the windows on the screen without asking applications, and switches between them."""

from collections.abc import Iterable
from typing import NamedTuple

from bci_assist.desktop.common.geometry import cut, exposed
from bci_assist.desktop.win32.input.keymap import MODIFIER_CODES, UNASSIGNED, chord
from bci_assist.desktop.win32.session_monitor import is_elevated
from bci_assist.values.desktop import PointerContext, Widget, Window
from bci_assist.values.geometry import Rect
from bci_assist.winapi import access, inputs, windows
from bci_assist.winapi.windows import WindowInfo

_THINNEST_TITLE_BAR = 12
_CLICK_THROUGH = windows.LAYERED | windows.TRANSPARENT


class WindowsLayer(NamedTuple):
    """A window that is at least partly visible."""

    facts: WindowInfo
    bounds: Rect  # the part that is on the screen
    covers: tuple[Rect, ...]

    @property
    def usable(self) -> bool:
        """Whether it takes input, which it does not while it waits for a modal dialog."""
        return not self.facts.style & windows.DISABLED

    def visible(self, widgets: Iterable[Widget]) -> list[Widget]:
        """Returns the uncovered parts of these widgets, and then of the frame's title bar."""
        rect, style = self.facts.rect, self.facts.style
        height = self.facts.client_top - rect.y
        framed = style & windows.CAPTION == windows.CAPTION and height >= _THINNEST_TITLE_BAR
        bar = [Widget(PointerContext.TITLE_BAR, rect._replace(height=height))] if framed else []
        return [piece for widget in (*widgets, *bar) for piece in cut(widget, self.bounds, self.covers)]


def stack() -> list[WindowInfo]:
    """Returns the windows, topmost first, without our overlay and others that let clicks through."""
    ids, front = windows.visible(), windows.foreground()
    found = map(windows.facts, ids if front in (0, *ids) else (front, *ids))  # Start is in no list
    return [one for one in found if not one.cloaked and one.extra_style & _CLICK_THROUGH != _CLICK_THROUGH]


def layers(everything: list[WindowInfo]) -> list[WindowsLayer]:
    """Returns those of the windows that are at least partly visible."""
    restored = ((one, one.rect) for one in everything if not one.style & windows.MINIMISED)
    return [WindowsLayer(*each) for each in exposed(restored, Rect(*inputs.desktop()))]


def switchable(everything: list[WindowInfo]) -> tuple[Window, ...]:
    """Returns the windows to switch to. While the front one ignores our input, the desktop is added as a way out."""
    found = [
        Window(one.id, access.program(one.process_id), one.title, None if one.style & windows.MINIMISED else one.rect)
        for one in everything
        if one.title
        and (one.extra_style & windows.IN_TASK_BAR or not one.extra_style & (windows.TOOL | windows.NO_ACTIVATION))
    ]
    if is_elevated(windows.foreground()) and windows.shell():
        found.append(Window(windows.shell(), "explorer", "Desktop", None))
    return tuple(found)


def activate(window: int) -> None:
    """Restores a window and brings it, or its modal dialog, to the foreground."""
    front = windows.foreground()
    if front != window and is_elevated(front):
        windows.ask_to(front, minimise=True)  # it would keep the foreground for as long as it shows
    style = windows.facts(window).style
    if style & windows.MINIMISED:
        windows.ask_to(window, minimise=False)
    target = windows.last_popup(window) if style & windows.DISABLED else window
    # Windows hands the foreground only to the source of the last input, and a tap of Alt lifts a lock on it.
    inputs.send([inputs.MouseEvent(0)])
    if not windows.bring_forward(target):
        inputs.send(chord([MODIFIER_CODES["alt"], UNASSIGNED]))
        windows.bring_forward(target)
