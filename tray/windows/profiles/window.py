"""Lays out the profiles window, in which a carer makes, switches, exports and restores profiles."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.storage.export import export_profile
from bci_assist.profiles.storage.names import name_of
from bci_assist.profiles.store import ProfileStore

from ...processes import in_background, run_command
from ...profiles import has_simulated_source, use_profile
from ...status import POLL_S
from ...widgets.banner import SimulatedBanner
from ...widgets.building import every, pack
from ...widgets.controls import MessageLabel, button, caption, enlarge
from ...widgets.dialogs import confirm
from .actions import file_to_open, file_to_save, forget_words, may_restore, restore
from .dialogs import imported_profile, new_profile
from .lists import HistoryList, ProfileList


class ProfilesWindow(QWidget):
    _finished = Signal(str, bool)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._store = ProfileStore()
        self.setWindowTitle("Profiles – Eye control")
        enlarge(self)
        self.people, self.history, self.outcome = ProfileList(self._store), HistoryList(self._store), MessageLabel()
        self._finished.connect(self.outcome.say)
        self._arrange()
        self.people.refresh(name)
        SimulatedBanner(lambda: has_simulated_source(self.people.chosen)).put_above(self)
        self.people.currentRowChanged.connect(self.refresh)
        self.outcome.say("A profile holds one person's settings and calibration.")
        self.refresh()
        self._timer = every(2 * POLL_S, self.refresh, self)
        self.resize(1060, 620)

    def refresh(self) -> None:
        self.people.refresh(self.people.chosen)
        self.history.refresh(self.people.chosen)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()

    def _arrange(self) -> None:
        left, right = QVBoxLayout(), QVBoxLayout()
        grid = QGridLayout(self)
        grid.addLayout(left, 0, 0)
        grid.addLayout(right, 0, 1)
        grid.addWidget(self.outcome, 1, 0, 1, 2)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 5)
        grid.setRowStretch(0, 1)
        pack(left, caption("Profiles", self.people), self.people)
        left.addWidget(self._button("New profile…", "For another person.", self._create))
        left.addWidget(self._button("Import from a file…", "One that was exported elsewhere.", self._import))
        pack(right, self.history.title, actions := QGridLayout())
        actions.addWidget(self._button("Use this profile", "Eye control switches to it.", self._use), 0, 0)
        report = self._button("Save the report as PDF…", "On its calibration, for a clinician.", self._report)
        actions.addWidget(report, 0, 1)
        export = self._button("Export to a file…", "The whole profile, to keep or to move.", self._export)
        actions.addWidget(export, 1, 0)
        learnt = "The words that the keyboard has learnt from this person."
        actions.addWidget(self._button("Erase learnt words…", learnt, self._forget), 1, 1)
        pack(right, self.history.notice, caption("History, newest first", self.history), (self.history, 1))
        right.addWidget(self._button("Restore the chosen version…", "Later versions are kept.", self._restore))

    def _button(self, text: str, description: str, action: Callable[[str], None]) -> QPushButton:
        def attempt() -> None:
            try:
                action(self.people.chosen)
            except UserError as error:
                self.outcome.say(str(error), problem=True)
            self.refresh()

        return button(text, description, attempt)

    def _in_background(self, meanwhile: str, work: Callable[[], str | None], afterwards: str) -> None:
        """Shows `meanwhile` while `work` runs, and then `afterwards` with any sentence that `work` returns."""

        def to_the_end() -> None:
            self._finished.emit(f"{afterwards} {work() or ''}".strip(), False)

        self.outcome.say(meanwhile)
        in_background(to_the_end, lambda reason: self._finished.emit(reason, True))

    def _made(self, name: str, outcome: str) -> None:
        if name:
            self.people.refresh(name)
            self.outcome.say(outcome, problem="\n" in outcome)  # further lines are things to look at

    def _create(self, _: str) -> None:
        self._made(*new_profile(self, self._store))

    def _import(self, _: str) -> None:
        if path := file_to_open(self, "Import a profile"):
            self._made(*imported_profile(self, self._store, path))

    def _use(self, name: str) -> None:
        self._in_background(f"Switching to {name}…", partial(use_profile, name), f"{name} is in use.")

    def _report(self, name: str) -> None:
        if path := file_to_save(self, "Save the report", f"{name} report", "pdf"):
            write = partial(run_command, "report", f"--profile={name}", f"--out={path}")
            self._in_background("Writing the report…", write, f"The report is saved as {path}.")

    def _export(self, name: str) -> None:
        if path := file_to_save(self, "Export a profile", name, "bci-profile"):
            notices = export_profile(self._store, name, path)
            self.outcome.say(" ".join([f"Saved as {path}. It is personal, so keep it safe.", *notices]), bool(notices))

    def _forget(self, name: str) -> None:
        if confirm(self, f"Erase the words that the keyboard has learnt from {name}? This cannot be undone.", "Erase"):
            erase = partial(forget_words, self._store, name)
            self._in_background("Erasing…", erase, f"The learnt words of {name} are erased.")

    def _restore(self, name: str) -> None:
        if (number := self.history.chosen) is None:
            raise UserError("Choose a version in the history first.")
        if may_restore(self, self._store, name, number):
            self.outcome.say(restore(self, self._store, name, number))


def make(profile: str | None) -> QWidget:
    store = ProfileStore()
    return ProfilesWindow(name_of(store.folder(profile or store.last_used())))
