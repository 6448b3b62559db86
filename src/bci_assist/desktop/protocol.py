"""All that the daemon asks of an operating system."""

from typing import Protocol

from bci_assist.values.actions import Action, PointerState
from bci_assist.values.geometry import Point
from bci_assist.values.session import Standing
from bci_assist.values.text import Focus
from bci_assist.values.widgets import Survey


class Desktop(Protocol):
    def pointer(self) -> PointerState:
        """Where the pointer is, and whether a hand has used the mouse since the last call."""

    def focus(self) -> Focus:
        """Where keystrokes go, as far as is known now. It never waits for an application."""

    def survey(self, pointer: Point) -> Survey:
        """What is on the screen, as far as is known now. It never waits for an application."""

    def standing(self) -> Standing: ...

    def perform(self, action: Action) -> None: ...
