"""All that Linux applications tell: the focus, and the controls in sight."""

from bci_assist.desktop.atspi.snapshot.builder import AtspiSnapshotBuilder
from bci_assist.desktop.x11.accessibility.focus import X11FocusMonitor


class Applications:
    def __init__(self) -> None:
        self._parts = accessibility, surveyor = X11FocusMonitor(), AtspiSnapshotBuilder()
        self.focus, self.ui_snapshot, self.activate = accessibility.focus, surveyor.ui_snapshot, surveyor.activate

    def close(self) -> None:
        for part in self._parts:
            part.close()
