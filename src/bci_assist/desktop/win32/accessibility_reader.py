"""What applications show, and where the keys go."""

from bci_assist.desktop.win32.accessibility.builder import WindowsSnapshotBuilder
from bci_assist.desktop.win32.accessibility.focus import WindowsFocusMonitor


class WindowsAccessibilityReader:
    def __init__(self) -> None:
        self._watch, self._surveyor = WindowsFocusMonitor(), WindowsSnapshotBuilder()
        self.focus, self.ui_snapshot, self.activate = (
            self._watch.focus,
            self._surveyor.ui_snapshot,
            self._surveyor.activate,
        )

    def close(self) -> None:
        self._watch.close()
        self._surveyor.close()
