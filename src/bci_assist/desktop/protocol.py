"""The daemon's interface to a desktop, real or simulated."""

from typing import Protocol

from bci_assist.values.actions import Action, PointerState
from bci_assist.values.desktop import Focus, SessionState, UiSnapshot
from bci_assist.values.geometry import Point


class Desktop(Protocol):
    """Reports the desktop's state and performs actions on it."""

    def pointer(self) -> PointerState:
        """Returns where the pointer is, and whether the physical mouse has been used since the last call."""

    def focus(self) -> Focus:
        """Returns the last known keyboard focus. It never waits for an application."""

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        """Returns the last known windows and controls. It never waits for an application."""

    def session_state(self) -> SessionState: ...

    def perform(self, action: Action) -> None: ...
