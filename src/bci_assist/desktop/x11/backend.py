"""The X11 backend."""

import os
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from Xlib import X, display, error

from bci_assist.desktop import backend
from bci_assist.desktop.common.accessibility import CombinedReader
from bci_assist.errors import UserError

NO_SERVER = (error.DisplayError, error.XauthError, error.ConnectionClosedError, OSError, OverflowError)


class X11(backend.Backend):
    """Creates X11's devices. It imports them lazily, because pynput connects to the display as it loads."""

    name = "X11"

    def require_session(self) -> None:
        try:
            display.Display().close()
        except NO_SERVER:
            name = os.environ.get("DISPLAY", "")
            raise UserError(f"Cannot open the display {name}. Set DISPLAY to that of your desktop session.") from None

    def qt_environment(self) -> dict[str, str]:
        return {"QT_QPA_PLATFORM": "xcb", "QT_XCB_GL_INTEGRATION": "none"}

    def pointer(self, folder: Path) -> backend.PointerDevice:
        from bci_assist.desktop.x11.input.pointer import X11Pointer

        return X11Pointer()

    def keyboard(self, folder: Path) -> backend.KeyboardDevice:
        from bci_assist.desktop.x11.input.keys import X11Keyboard

        return X11Keyboard()

    def accessibility_reader(self) -> backend.AccessibilityReader:
        from bci_assist.desktop.atspi.snapshot.builder import AtspiSnapshotBuilder
        from bci_assist.desktop.x11.accessibility.focus import X11FocusMonitor

        return CombinedReader(X11FocusMonitor(), AtspiSnapshotBuilder())

    def voice(self) -> backend.Speaker:
        from bci_assist.desktop.audio.speech import LinuxVoice

        return LinuxVoice()

    def session_monitor(self) -> backend.SessionMonitor:
        from bci_assist.desktop.x11.session_monitor import X11SessionMonitor

        return X11SessionMonitor()

    def hotkey(self, pressed: Callable[[], None]) -> backend.HotkeyListener:
        from bci_assist.desktop.x11.input.hotkey import X11Hotkey

        return X11Hotkey(pressed)

    def release_all(self) -> None:
        """Releases through XTEST. That is a device of its own, so physical keys and buttons stay held."""
        with suppress(*NO_SERVER, error.XError), closing(display.Display()) as connection:
            down = int.from_bytes(bytes(connection.query_keymap()), "little")
            for keycode in (code for code in range(8, 256) if down >> code & 1):
                connection.xtest_fake_input(X.KeyRelease, keycode)
            for button in (1, 2, 3):
                connection.xtest_fake_input(X.ButtonRelease, button)
            connection.sync()

    def findings(self, folder: Path) -> list[backend.Finding]:
        from bci_assist.desktop.x11.findings import findings

        return findings()
