"""What applications show, and where the keys go."""

from bci_assist.desktop.win32.focus import FocusWatch
from bci_assist.desktop.win32.surveyor import Surveyor


class WindowsAccessibilityReader:
    def __init__(self) -> None:
        self._watch, self._surveyor = FocusWatch(), Surveyor()
        self.focus, self.ui_snapshot, self.activate = (
            self._watch.focus,
            self._surveyor.ui_snapshot,
            self._surveyor.activate,
        )

    def close(self) -> None:
        self._watch.close()
        self._surveyor.close()
