"""The Windows backend."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from bci_assist.desktop import backend
from bci_assist.desktop.common.accessibility import CombinedReader
from bci_assist.desktop.win32.input.keymap import release_all
from bci_assist.errors import UserError
from bci_assist.winapi import session


class Win32(backend.Backend):
    """Creates the Windows devices. It imports them lazily, because the supervisor needs hardly any."""

    name = "Windows"

    def require_session(self) -> None:
        if not session.is_interactive():
            raise UserError("There is no desktop here. Start eye control after signing in, not as a service or by SSH.")

    def qt_environment(self) -> dict[str, str]:
        """Selects Qt's Windows plugin. Qt 6 makes its own process DPI-aware (per-monitor v2)."""
        return {"QT_QPA_PLATFORM": "windows"}

    def pointer(self, folder: Path) -> backend.PointerDevice:
        from bci_assist.desktop.win32.input.pointer import WindowsPointer

        session.use_physical_pixels()
        session.use_precise_timers()
        return WindowsPointer()

    def keyboard(self, folder: Path) -> backend.KeyboardDevice:
        from bci_assist.desktop.win32.input.keys import WindowsKeyboard

        return WindowsKeyboard()

    def accessibility_reader(self) -> backend.AccessibilityReader:
        from bci_assist.desktop.win32.accessibility.builder import WindowsSnapshotBuilder
        from bci_assist.desktop.win32.accessibility.focus import WindowsFocusMonitor

        session.use_physical_pixels()
        return CombinedReader(WindowsFocusMonitor(), WindowsSnapshotBuilder())

    def voice(self) -> backend.Speaker:
        from bci_assist.desktop.win32.voice import WindowsVoice

        return WindowsVoice()

    def session_monitor(self) -> backend.SessionMonitor:
        from bci_assist.desktop.win32 import session_monitor

        return session_monitor.WindowsSessionMonitor()

    def hotkey(self, pressed: Callable[[], None]) -> backend.HotkeyListener:
        from bci_assist.desktop.win32.input.hotkey import WindowsHotkey

        return WindowsHotkey(pressed)

    def release_all(self) -> None:
        with suppress(OSError):
            release_all()

    def findings(self, folder: Path) -> list[backend.Finding]:
        from bci_assist.desktop.win32.findings import findings

        return findings()
