"""The `Desktop` that the daemon uses, and the protocols that each platform implements to provide it.

No method that the daemon's loop calls may wait for an application.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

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


class Finding(NamedTuple):
    """The result of one check by `doctor`."""

    name: str
    detail: str
    remedy: str = ""  # empty: all is well
    fatal: bool = False  # eye control cannot work like this


class PointerDevice(Protocol):
    """The system's pointer, in physical pixels. Buttons are `left`, `middle` and `right`."""

    def position(self) -> Point: ...

    def move(self, point: Point) -> None: ...

    def button(self, name: str, down: bool) -> None: ...

    def scroll(self, dx: int, dy: int) -> None:
        """Turns the wheel by notches, positive to the right and down."""

    def by_hand(self) -> bool:
        """Whether someone holds a button of the physical mouse, or has used one or its wheel since the last call."""

    def close(self) -> None: ...


class KeyboardDevice(Protocol):
    """The system's keyboard. No key is left down once a call has taken effect."""

    def type(self, text: str) -> None:
        """Types text. A newline is Enter and a tab is Tab; other control characters are left out."""

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None: ...

    def close(self) -> None: ...


class AccessibilityReader(Protocol):
    """Reports the keyboard focus and the controls on the screen, as last seen, and brings windows to the front."""

    def focus(self) -> Focus: ...

    def ui_snapshot(self, pointer: Point) -> UiSnapshot: ...

    def activate(self, window_id: int) -> None: ...

    def close(self) -> None: ...


class Speaker(Protocol):
    """Speaks text aloud in the background."""

    available: bool

    def say(self, text: str, language: str) -> None: ...

    def close(self) -> None: ...


class SessionMonitor(Protocol):
    """Reports whether the screen is locked, and whether our input can arrive."""

    def session_state(self) -> SessionState: ...

    def close(self) -> None: ...


class HotkeyListener(Protocol):
    """Listens for the global key combination that stops the flicker."""

    def use(self, combination: str) -> None:
        """Listens for keys such as `ctrl+alt+space`. Raises `UserError`, and keeps the old ones, if invalid."""


class Backend(Protocol):
    """Creates one platform's devices. The supervisor holds one, so it connects to nothing and imports little."""

    name: str

    def require_session(self) -> None:
        """Raises `UserError` if there is no desktop session, or if it has ended."""

    def qt_environment(self) -> dict[str, str]:
        """Returns the environment variables that our own Qt processes need."""

    def pointer(self, folder: Path) -> PointerDevice:
        """Opens the pointer. It may store a permission in `folder`, which is private and permanent."""

    def keyboard(self, folder: Path) -> KeyboardDevice: ...

    def accessibility_reader(self) -> AccessibilityReader: ...

    def voice(self) -> Speaker: ...

    def session_monitor(self) -> SessionMonitor: ...

    def hotkey(self, pressed: Callable[[], None]) -> HotkeyListener:
        """Returns a listener that calls `pressed` on another thread."""

    def instead_of_hotkey(self) -> str:
        """Returns advice for the carer if this desktop offers no global hotkey, and otherwise an empty string."""
        return ""

    def release_all(self) -> None:
        """Releases every key and button that a dead or hung daemon may have left down. It is quick and never fails."""

    def findings(self, folder: Path) -> list[Finding]:
        """Runs this platform's checks for `doctor`, such as permissions, accessibility and the lock screen."""
