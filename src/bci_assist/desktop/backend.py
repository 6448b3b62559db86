"""The parts that each kind of desktop provides. Nothing that the loop calls may wait for an application."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from bci_assist.values.desktop import Focus, SessionState, UiSnapshot
from bci_assist.values.geometry import Point


class Finding(NamedTuple):
    """One line of `doctor`."""

    name: str
    detail: str
    remedy: str = ""  # empty: all is well
    fatal: bool = False  # eye control cannot work like this


class PointerDevice(Protocol):
    """In physical pixels. Buttons are `left`, `middle` and `right`."""

    def position(self) -> Point: ...

    def move(self, point: Point) -> None: ...

    def button(self, name: str, down: bool) -> None: ...

    def scroll(self, dx: int, dy: int) -> None:
        """In notches, positive to the right and down."""

    def by_hand(self) -> bool:
        """Whether a hand holds a button, or has used a button or the wheel since the last call."""

    def close(self) -> None: ...


class KeyboardDevice(Protocol):
    """No key is down once a call has taken effect."""

    def type(self, text: str) -> None: ...

    def press(self, key: str, modifiers: Sequence[str] = ()) -> None: ...

    def close(self) -> None: ...


class AccessibilityReader(Protocol):
    def focus(self) -> Focus: ...

    def ui_snapshot(self, pointer: Point) -> UiSnapshot: ...

    def activate(self, window_id: int) -> None: ...

    def close(self) -> None: ...


class Speaker(Protocol):
    available: bool

    def say(self, text: str, language: str) -> None: ...

    def close(self) -> None: ...


class SessionMonitor(Protocol):
    def session_state(self) -> SessionState: ...

    def close(self) -> None: ...


class HotkeyListener(Protocol):
    def use(self, combination: str) -> None:
        """Such as `ctrl+alt+space`. Raises `UserError`, and keeps the old one, if it cannot be read."""


class Backend(Protocol):
    """Making one connects to nothing and imports little: the supervisor holds one."""

    name: str

    def require_session(self) -> None:
        """Raises `UserError` if there is no desktop to work on, or no longer."""

    def qt_environment(self) -> dict[str, str]:
        """What our own Qt processes need in their environment."""

    def pointer(self, folder: Path) -> PointerDevice:
        """It may keep a permission in `folder`, which is private and lasts."""

    def keyboard(self, folder: Path) -> KeyboardDevice: ...

    def accessibility_reader(self) -> AccessibilityReader: ...

    def voice(self) -> Speaker: ...

    def session_monitor(self) -> SessionMonitor: ...

    def hotkey(self, pressed: Callable[[], None]) -> HotkeyListener:
        """`pressed` is called on another thread."""

    def instead_of_hotkey(self) -> str:
        """Where this desktop gives us none: what to tell the carer. Otherwise nothing."""

    def release_all(self) -> None:
        """Lets go of every key and button that a dead or hung daemon may have left down. Quick, and never fails."""

    def findings(self, folder: Path) -> list[Finding]:
        """For `doctor`: permissions, accessibility, the lock screen and whatever else is special here."""
