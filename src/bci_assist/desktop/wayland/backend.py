"""The Wayland backend. It imports its devices lazily, since the supervisor holds a backend too."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from Xlib import display, error

from bci_assist.desktop import backend
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.portal.release_request import request_release
from bci_assist.desktop.x11.backend import NO_SERVER, X11
from bci_assist.errors import UserError
from bci_assist.values import screen_buffer

if TYPE_CHECKING:
    from bci_assist.desktop.atspi.bus import Node
    from bci_assist.desktop.wayland.accessibility.focus import WaylandFocusMonitor
    from bci_assist.desktop.wayland.input.hotkey import WaylandHotkey
    from bci_assist.desktop.wayland.portal.capture import FrameMemory
    from bci_assist.desktop.wayland.portal.worker import PortalWorker


def is_wayland() -> bool:
    """Whether the session is Wayland. Variables do not tell, since `demo` runs its own X server within one."""
    try:
        with closing(display.Display()) as x:
            if "XWAYLAND" in x.list_extensions():
                return True
            # Before version 23, XWayland has no such extension and shows only in the names of its outputs.
            outputs = x.screen().root.xrandr_get_screen_resources_current().outputs if x.has_extension("RANDR") else ()
            return any(x.xrandr_get_output_info(output, 0).name.startswith("XWAYLAND") for output in outputs)
    except (*NO_SERVER, error.XError):
        return bool(os.environ.get("WAYLAND_DISPLAY"))


class Wayland(backend.Backend):
    """Creates Wayland's devices. They share one portal session, so that the carer is asked for permission once."""

    name = "Wayland"

    def __init__(self) -> None:
        self._worker: PortalWorker | None = None
        self._keys: backend.KeyboardDevice | None = None
        self._focus: WaylandFocusMonitor | None = None
        self._hotkey: WaylandHotkey | None = None

    def require_session(self) -> None:
        """Checks only for XWayland. The session monitor reports a missing portal, which may just be starting."""
        try:
            display.Display().close()
        except NO_SERVER:
            raise UserError(messages.NO_XWAYLAND) from None

    def qt_environment(self) -> dict[str, str]:
        """Runs Qt on XWayland, since a native window could neither position itself nor stay on top."""
        return X11().qt_environment() | {screen_buffer.PATH_VARIABLE: self._frames.path}

    def pointer(self, folder: Path) -> backend.PointerDevice:
        from bci_assist.desktop.wayland.input.pointer import WaylandPointer

        return WaylandPointer(self._join(folder))

    def keyboard(self, folder: Path) -> backend.KeyboardDevice:
        from bci_assist.desktop.wayland.input.keys import WaylandKeyboard

        self._keys = WaylandKeyboard(self._join(folder), self._focused)
        return self._keys

    def accessibility_reader(self) -> backend.AccessibilityReader:
        from bci_assist.desktop.wayland.accessibility.reader import WaylandAccessibilityReader

        accessibility_reader = WaylandAccessibilityReader(self._press)
        self._focus = accessibility_reader.native
        return accessibility_reader

    def voice(self) -> backend.Speaker:
        from bci_assist.desktop.audio.speech import LinuxVoice

        return LinuxVoice()

    def session_monitor(self) -> backend.SessionMonitor:
        from bci_assist.desktop.wayland.findings import PortalSupport
        from bci_assist.desktop.wayland.session_monitor import WaylandSessionMonitor

        support = PortalSupport.find()
        usual, unbound = support.limitations(), support._replace(hotkey=False).limitations()
        return WaylandSessionMonitor(
            lambda: self._worker.state() if self._worker and self._worker.users else (True, ""),
            lambda: unbound if self._hotkey and self._hotkey.unbound else usual,
        )

    def hotkey(self, pressed: Callable[[], None]) -> backend.HotkeyListener:
        from bci_assist.desktop.wayland.input.hotkey import WaylandHotkey

        self._hotkey = WaylandHotkey(pressed)
        return self._hotkey

    def instead_of_hotkey(self) -> str:
        from bci_assist.desktop.wayland.findings import PortalSupport

        return "" if PortalSupport.find().hotkey else messages.INSTEAD_OF_HOTKEY

    def release_all(self) -> None:
        """Asks the daemon to release. The compositor does so for a dead one; a frozen one holds on until killed."""
        request_release()

    def findings(self, folder: Path) -> list[backend.Finding]:
        from bci_assist.desktop.wayland.findings import PortalSupport
        from bci_assist.desktop.wayland.portal.permission import RestoreToken

        return PortalSupport.find().findings(RestoreToken(folder))

    @cached_property
    def _frames(self) -> "FrameMemory":
        from bci_assist.desktop.wayland.portal.capture import FrameMemory

        return FrameMemory()

    def _join(self, folder: Path) -> "PortalWorker":
        from bci_assist.desktop.wayland.portal.permission import RestoreToken
        from bci_assist.desktop.wayland.portal.worker import PortalWorker

        if self._worker is None or not self._worker.users:
            self._worker = PortalWorker(RestoreToken(folder), self._frames)
        self._worker.users += 1
        return self._worker

    def _focused(self) -> "Node | None":
        return self._focus.node if self._focus else None

    def _press(self, key: str, modifiers: Sequence[str]) -> None:
        if self._keys:
            self._keys.press(key, modifiers)
