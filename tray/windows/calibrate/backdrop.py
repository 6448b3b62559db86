"""Covers the desktop while a calibration runs. Its progress keeps to a corner, clear of the cues and stimuli."""

import math
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from ...widgets.building import pack
from ...widgets.controls import StatusLabel, announce, label, shortcut_button
from ...widgets.dialogs import FullScreenDialog


class CalibrationBackdrop(FullScreenDialog):
    stop_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Calibrating")
        self._part, self._instruction, self._bar = StatusLabel(), label(), QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        stop = shortcut_button("&Stop (Esc)", self.stop_wanted.emit)
        corner = QWidget()
        corner.setFixedWidth(340)
        pack(QVBoxLayout(corner), self._instruction, self._part, self._bar, stop)
        QVBoxLayout(self).addWidget(corner, alignment=Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)

    def begin(self) -> None:
        self._bar.setValue(0)
        self._instruction.clear()
        self.showFullScreen()
        self._part.say("Getting ready…")

    def show_progress(self, report: dict[str, Any]) -> None:
        self._bar.setValue(round(100 * report.get("progress", 0)))
        # The person reads the cues in the middle. Words that changed here as well would draw their eyes.
        instruction = report.get("instruction", "")
        self._instruction.setText(instruction if report["state"] == "paused" else "")
        if instruction != self.accessibleDescription():
            self.setAccessibleDescription(instruction)
            announce(self, instruction)
        if report["state"] == "running":
            part = f"Part {report['part_number']} of {report['parts']}: {report['part']}"
            self._part.say(f"{part}. Under {max(1, math.ceil(report['seconds_left'] / 60))} min left.")
        else:
            self._part.say("Paused." if report["state"] == "paused" else "Working out the result…")

    def reject(self) -> None:
        """Asks for a stop at Esc. The window stays until the flicker has really ended."""
        self.stop_wanted.emit()
