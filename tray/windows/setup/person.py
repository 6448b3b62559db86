"""Provides the wizard's first page, which asks whose profile is being set up."""

import unicodedata

from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.store import DEFAULT

from ...widgets.controls import shortcut_caption
from ...widgets.dialogs import confirm
from .page import Page


class PersonPage(Page):
    """The page that names the person, and so chooses or makes their profile."""

    name = "Who is this for?"
    explanation = (
        "This takes about ten minutes. You need the person in front of the screen, their electrodes on, and the "
        "amplifier switched on. Each person has a profile of their own, which keeps their settings."
    )

    def build(self) -> None:
        self.person, self._existing = QLineEdit(), QListWidget()
        self._existing.addItems([name for name in self.draft.store.names() if name != DEFAULT])
        self._existing.itemSelectionChanged.connect(self._take_known)
        self.add(shortcut_caption("The &person's name:", self.person), self.person)
        if self._existing.count():
            self.add(shortcut_caption("&Or someone who has a profile already:", self._existing), self._existing)
        self.body.addStretch()

    def enter(self) -> QWidget:
        return self.person

    def may_continue(self) -> bool:
        if not (typed := unicodedata.normalize("NFC", self.person.text().strip())):
            raise UserError("Type the person's name.")
        store = self.draft.store
        store.folder(typed)
        # Some file systems take Ann and ann for the same, and so does a carer.
        name = typed
        if typed not in store.names():
            name = next((existing for existing in store.names() if existing.casefold() == typed.casefold()), typed)
        if name != typed and not confirm(self, f"{name} has a profile already.", "&Set that one up again"):
            return False
        if name != self.draft.name:
            self.draft.begin(name)
            self.daemon.roll_back()
        return True

    def _take_known(self) -> None:
        for item in self._existing.selectedItems():
            self.person.setText(item.text())
