"""Lays out the settings window: the choice of profile, the search box, the sections and the form."""

from collections.abc import Hashable

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QListWidget, QScrollArea, QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import sections
from bci_assist.profiles.storage.names import name_of
from bci_assist.profiles.store import ProfileStore

from ...profiles import has_simulated_source
from ...status import POLL_S, StatusPoller
from ...widgets.banner import SimulatedBanner
from ...widgets.building import every, hbox, pack
from ...widgets.controls import DropDown, MessageLabel, accessible, button, caption, enlarge
from ...widgets.dialogs import confirm, show_message
from ..profiles.actions import restore
from .checks import with_titles, without_commands
from .form import SettingsForm


class SettingsWindow(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._store, self._poller = ProfileStore(), StatusPoller()
        self._revision: Hashable = None
        self._damage = ""
        enlarge(self)
        self._profiles = accessible(DropDown(), "Settings for", "The profile that you are changing.")
        self._profiles.activated.connect(lambda _: self._switch(self._profiles.currentData()))
        self._search = accessible(
            QLineEdit(placeholderText="For example: speed"), "Search", "Finds a setting by any word."
        )
        self._search.textChanged.connect(self._filter)
        self.notice, self.outcome = MessageLabel(), MessageLabel()
        self._restore = button(
            "Restore the last good version", "The damaged file is kept too.", self._restore_last_good
        )
        self._sections = accessible(QListWidget(), "Groups of settings", "Choose one, then press Tab for its settings.")
        self._sections.addItems([title for title, _ in sections().values()])
        self._sections.setCurrentRow(0)
        self._sections.currentRowChanged.connect(self._show_section)
        self._sections.itemClicked.connect(self._show_section)
        self._sections.setFixedWidth(250)
        self._page = QScrollArea(widgetResizable=True)
        self._page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._arrange()
        self._open(name)
        SimulatedBanner(lambda: has_simulated_source(self._profiles.currentData())).put_above(self)
        self._sections.setFocus()
        QShortcut(QKeySequence.StandardKey.Find, self, self._search.setFocus)
        self._timer = every(POLL_S, self.refresh, self)
        self.resize(1140, 640)

    def refresh(self) -> None:
        if (revision := self._store.revision(self._name)) != self._revision:
            self._revision = revision
            try:
                profile = self._store.load_or_last_good(self._name)
                self.form.refresh(profile.settings)
                self._damage = without_commands(profile.notice)
            except UserError as error:
                profile, self._damage = None, str(error)
            self._restore.setVisible(bool(profile and profile.notice))
            self.form.setEnabled(not self._damage)
        status = self._poller.status
        self.form.applications.note_hovered(status.application)
        running = "\n".join(status.notices) if status.profile == self._name else ""
        self.notice.say(self._damage or with_titles(running), problem=True)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._may_leave())
        if event.isAccepted():
            self._timer.stop()
            self._poller.close()

    def _arrange(self) -> None:
        top = QHBoxLayout()
        for control in (self._profiles, self._search):
            pack(top, caption(control.accessibleName(), control), (control, 1))
        grid = QGridLayout(self)
        grid.addLayout(top, 0, 0, 1, 2)
        grid.addLayout(pack(QVBoxLayout(), caption("Groups of settings", self._sections), self._sections), 1, 0)
        grid.addWidget(self._page, 1, 1)
        grid.addLayout(hbox((self.notice, 1), self._restore), 2, 0, 1, 2)
        grid.addWidget(self.outcome, 3, 0, 1, 2)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(1, 1)

    def _open(self, name: str) -> None:
        self._name, self._revision = name, None
        self.setWindowTitle(f"Settings for {name} – Eye control".replace("[*]", "[*][*]"))
        self.form = SettingsForm(self._store, name)
        self.form.saved.connect(lambda title: self.outcome.say(f"Saved: {title}."))
        self._page.setWidget(self.form)
        self._profiles.set_choices({each: each for each in self._store.names()}, name)
        self.outcome.say("Each change is saved at once. To save what you type, press Enter or leave the box.")
        self._filter()
        self.refresh()

    def _switch(self, name: str) -> None:
        if name != self._name and self._may_leave():
            self._open(name)
        self._profiles.setCurrentIndex(self._profiles.findData(self._name))

    def _may_leave(self) -> bool:
        typed = ", ".join(f"“{row.setting.title}”" for row in self.form.rows if row.editor.unsaved)
        return not typed or confirm(self, f"What you typed for {typed} is not saved.", "Leave it unsaved", "Go back")

    def _show_section(self) -> None:
        self._search.clear()
        self._filter()

    def _filter(self) -> None:
        self.form.filter(list(sections())[self._sections.currentRow()], self._search.text())
        self._page.verticalScrollBar().setValue(0)

    def _restore_last_good(self) -> None:
        try:
            self.outcome.say(restore(self, self._store, self._name))
        except UserError as error:
            show_message(self, str(error))
        self.refresh()


def make(profile: str | None) -> QWidget:
    store = ProfileStore()
    if profile and not store.exists(profile):
        raise UserError(f"There is no profile called {profile}. Choose from: {', '.join(store.names())}.")
    return SettingsWindow(name_of(store.folder(profile or store.last_used())))
