"""The Wayland backend. It imports its devices lazily, since the supervisor holds a backend too."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from Xlib import display

from bci_assist.desktop.backend import (
    AccessibilityReader,
    Finding,
    HotkeyListener,
    KeyboardDevice,
    PointerDevice,
    SessionMonitor,
    Speaker,
)
from bci_assist.desktop.wayland import words
from bci_assist.desktop.wayland.detect import NO_SERVER
from bci_assist.desktop.wayland.release_request import plead
from bci_assist.errors import UserError
from bci_assist.values import screen_buffer

if TYPE_CHECKING:
    from bci_assist.desktop.atspi.bus import Node
    from bci_assist.desktop.wayland.camera import Film
    from bci_assist.desktop.wayland.focus import NativeFocus
    from bci_assist.desktop.wayland.hotkey import Hotkey
    from bci_assist.desktop.wayland.link import Link


class Wayland:
    """Creates Wayland's devices. They share one portal session, so that the carer is asked for permission once."""

    name = "Wayland"

    def __init__(self) -> None:
        self._link: Link | None = None
        self._keys: KeyboardDevice | None = None
        self._focus: NativeFocus | None = None
        self._hotkey: Hotkey | None = None

    def require_session(self) -> None:
        """Checks only for XWayland. The session monitor reports a missing portal, which may just be starting."""
        try:
            display.Display().close()
        except NO_SERVER:
            raise UserError(words.NO_XWAYLAND) from None

    def qt_environment(self) -> dict[str, str]:
        """Runs Qt on XWayland, since a native window could neither position itself nor stay on top."""
        return {"QT_QPA_PLATFORM": "xcb", "QT_XCB_GL_INTEGRATION": "none", screen_buffer.PATH_VARIABLE: self._film.path}

    def pointer(self, folder: Path) -> PointerDevice:
        from bci_assist.desktop.wayland.pointer import Pointer

        return Pointer(self._join(folder))

    def keyboard(self, folder: Path) -> KeyboardDevice:
        from bci_assist.desktop.wayland.keys import Keys

        self._keys = Keys(self._join(folder), self._focused)
        return self._keys

    def accessibility_reader(self) -> AccessibilityReader:
        from bci_assist.desktop.wayland.accessibility_reader import WaylandAccessibilityReader

        accessibility_reader = WaylandAccessibilityReader(self._press)
        self._focus = accessibility_reader.native
        return accessibility_reader

    def voice(self) -> Speaker:
        from bci_assist.desktop.audio.speech import Voice

        return Voice()

    def session_monitor(self) -> SessionMonitor:
        from bci_assist.desktop.wayland.offer import Offer
        from bci_assist.desktop.wayland.session_monitor import WaylandSessionMonitor

        offer = Offer.find()
        usual, unbound = offer.remarks(), offer._replace(hotkey=False).remarks()
        return WaylandSessionMonitor(
            lambda: self._link.state() if self._link and self._link.users else (True, ""),
            lambda: unbound if self._hotkey and self._hotkey.unbound else usual,
        )

    def hotkey(self, pressed: Callable[[], None]) -> HotkeyListener:
        from bci_assist.desktop.wayland.hotkey import Hotkey

        self._hotkey = Hotkey(pressed)
        return self._hotkey

    def instead_of_hotkey(self) -> str:
        from bci_assist.desktop.wayland.offer import Offer

        return "" if Offer.find().hotkey else words.INSTEAD_OF_HOTKEY

    def release_all(self) -> None:
        """Asks the daemon to release. The compositor does so for a dead one; a frozen one holds on until killed."""
        plead()

    def findings(self, folder: Path) -> list[Finding]:
        from bci_assist.desktop.wayland.offer import Offer
        from bci_assist.desktop.wayland.permission import Token

        return Offer.find().findings(Token(folder))

    @cached_property
    def _film(self) -> "Film":
        from bci_assist.desktop.wayland.camera import Film

        return Film()

    def _join(self, folder: Path) -> "Link":
        from bci_assist.desktop.wayland.link import Link
        from bci_assist.desktop.wayland.permission import Token

        if self._link is None or not self._link.users:
            self._link = Link(Token(folder), self._film)
        self._link.users += 1
        return self._link

    def _focused(self) -> "Node | None":
        return self._focus.node if self._focus else None

    def _press(self, key: str, modifiers: Sequence[str]) -> None:
        if self._keys:
            self._keys.press(key, modifiers)
