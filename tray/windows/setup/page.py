"""Defines the base class of the wizard's pages."""

from PySide6.QtWidgets import QVBoxLayout, QWidget, QWizardPage

from bci_assist.errors import UserError

from ...widgets.building import LayoutPart, pack
from ...widgets.controls import StatusLabel, announce, heading, label
from .daemon_worker import DaemonWorker
from .draft import ProfileDraft


class Page(QWizardPage):
    """One page of the wizard. Next is never greyed out: pressing it says what is still missing."""

    name = ""
    explanation = ""

    def __init__(self, draft: ProfileDraft, daemon: DaemonWorker) -> None:
        super().__init__()
        self.draft, self.daemon = draft, daemon
        self._heading, self._explanation, self.message = heading(self.name), label(), StatusLabel()
        self.body = QVBoxLayout()
        pack(QVBoxLayout(self), self._heading, self._explanation, 6, (self.body, 1), self.message)
        self.setAccessibleName(self.name)
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def enter(self) -> QWidget | None:
        """Prepares the page when it is reached, by Next or by Back. Returns the widget that should have the focus."""
        return None

    def leave(self) -> None:
        """Ends the page's work when it is left, or when the wizard closes."""

    def may_continue(self) -> bool:
        """Whether Next may go on. Raises `UserError` to say why not."""
        return True

    def add(self, *parts: LayoutPart) -> None:
        pack(self.body, *parts)

    def arrive(self, step: str) -> None:
        self.message.clear()
        self.message.hide()  # so that it is spoken after the heading, not before
        try:
            if first := self.enter():
                first.setFocus()
        except UserError as error:
            self.message.say(str(error))
        self._heading.setText(f"{step}: {self.name}")
        self._explanation.setText(self.explanation)
        self.setAccessibleDescription(self.explanation)
        self.message.show()
        announce(self, f"{self._heading.text()}\n{self.explanation}\n{self.message.text()}".strip())

    def validatePage(self) -> bool:
        try:
            return self.may_continue()
        except UserError as error:
            self.message.say(str(error), again=True)
            return False
