"""All that Linux applications tell: the focus, and the controls in sight."""

from bci_assist.desktop.atspi.accessibility import Accessibility
from bci_assist.desktop.atspi.surveyor import Surveyor


class Applications:
    def __init__(self) -> None:
        self._parts = accessibility, surveyor = Accessibility(), Surveyor()
        self.focus, self.ui_snapshot, self.activate = accessibility.focus, surveyor.ui_snapshot, surveyor.activate

    def close(self) -> None:
        for part in self._parts:
            part.close()
