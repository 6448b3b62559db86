"""Shows the results of `doctor` in a window, for a carer with no terminal."""

from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialogButtonBox, QListWidget, QListWidgetItem, QStyle, QVBoxLayout, QWidget

from bci_assist.doctor.findings import LEVELS, heading, sentences, verdict
from bci_assist.profiles.store import ProfileStore

from ..profiles import has_simulated_source
from ..widgets.banner import SimulatedBanner
from ..widgets.building import STRETCH, hbox, pack
from ..widgets.command import CommandProcess
from ..widgets.controls import MessageLabel, accessible, button, caption, wrapping_list
from ..widgets.dialogs import panel_window

EXPLANATION = (
    "This checks all that eye control needs. A small test window opens, and the pointer visits it and comes back, "
    "so leave the mouse alone for a moment. Nothing flickers."
)
_ICONS = {
    "problem": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
    "ok": QStyle.StandardPixmap.SP_DialogApplyButton,
}


class DoctorPanel(QWidget):
    def __init__(self, profile: str | None) -> None:
        super().__init__()
        self._arguments = ["doctor", "--json", *([f"--profile={profile}"] if profile else [])]
        self._text = ""
        self._message = MessageLabel()
        self._list = accessible(wrapping_list(), "Results", "Problems come first. The arrow keys go through them.")
        self._list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.command = CommandProcess(self)
        self.command.reported.connect(self._show)
        self.command.ended.connect(self._ended)
        again = button("Check again", "Runs every check once more.", self.check)
        copy = button("Copy the results", "To paste into a message to whoever helps you.", self._copy)
        layout = pack(QVBoxLayout(self), self._message, caption("Results", self._list), (self._list, 1))
        pack(layout, hbox(again, copy, STRETCH)).setContentsMargins(0, 0, 0, 0)

    def check(self) -> None:
        if not self.command.running:
            self._text = ""
            self._list.clear()
            self._message.say("Checking. This takes about ten seconds.")
            self.command.start(*self._arguments)

    def _show(self, report: dict[str, Any]) -> None:
        lines = sorted(report["checks"], key=lambda line: list(LEVELS).index(line["level"]))
        texts = [f"{LEVELS[line['level']]}. " + "\n".join(sentences(line)) for line in lines]
        for line, text in zip(lines, texts, strict=True):
            self._list.addItem(QListWidgetItem(self.style().standardIcon(_ICONS[line["level"]]), text))
        self._list.addItem("\n".join(heading(report)))
        self._text = "\n".join([*heading(report), "", *texts, "", verdict(lines), ""])
        self._message.say(verdict(lines), problem=not report["works"])

    def _ended(self, failure: str) -> None:
        if not self._text:
            self._message.say(failure, problem=True)

    def _copy(self) -> None:
        if self._text:
            QGuiApplication.clipboard().setText(self._text)
            self._message.say("Copied. Paste it before you close this window. It holds no EEG and no typed text.")


def make(profile: str | None) -> QWidget:
    panel = DoctorPanel(profile)
    window = panel_window("Check this computer", EXPLANATION, panel)
    accessible(window.findChildren(QDialogButtonBox)[0].buttons()[0], "Close", "Closes this window.")
    SimulatedBanner(lambda: has_simulated_source(profile or ProfileStore().last_used())).put_above(window)
    window.finished.connect(panel.command.abandon)
    panel.check()
    return window
