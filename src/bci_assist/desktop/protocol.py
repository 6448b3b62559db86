"""All that the daemon asks of an operating system."""

from typing import Protocol

from bci_assist.values.actions import Action, PointerState
from bci_assist.values.desktop import Focus, SessionState, UiSnapshot
from bci_assist.values.geometry import Point


class Desktop(Protocol):
    def pointer(self) -> PointerState:
        """Where the pointer is, and whether a hand has used the mouse since the last call."""

    def focus(self) -> Focus:
        """Where keystrokes go, as far as is known now. It never waits for an application."""

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        """What is on the screen, as far as is known now. It never waits for an application."""

    def session_state(self) -> SessionState: ...

    def perform(self, action: Action) -> None: ...
