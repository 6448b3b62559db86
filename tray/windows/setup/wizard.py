"""Puts the wizard's pages in order, and undoes their changes if it is cancelled."""

import signal
from contextlib import suppress

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget, QWizard

from bci_assist.errors import UserError

from ...profiles import has_simulated_source, is_simulated
from ...status import StatusPoller
from ...widgets.banner import SimulatedBanner
from ...widgets.building import every
from ...widgets.controls import enlarge
from ...widgets.dialogs import WINDOW_SIZE, confirm, show_message
from .amplifier import AmplifierPage
from .channels import ChannelsPage
from .daemon_worker import DaemonWorker
from .draft import ProfileDraft
from .finish import FinishPage, LoginPage
from .help_call import CallPage
from .measuring import CalibrationPage, ElectrodesPage
from .page import Page
from .person import PersonPage
from .practice import PracticePage
from .safety import SafetyPage

_LEAVING = (
    "Leave set-up? Eye control goes back to how it was. "
    "A new profile or a finished calibration is kept, and so is an answer that rules out flicker."
)


class Wizard(QWizard):
    def __init__(self, profile: str | None) -> None:
        super().__init__()
        self.setWindowTitle("Set up eye control")
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setTitleFormat(Qt.TextFormat.PlainText)
        self.setButtonText(QWizard.WizardButton.BackButton, "&Back")
        self.setButtonText(QWizard.WizardButton.NextButton, "&Next")
        enlarge(self)
        self.draft, self.daemon = ProfileDraft(), DaemonWorker(self)
        person, login = PersonPage(self.draft, self.daemon), LoginPage(self.draft, self.daemon)
        finish = FinishPage(self.draft, self.daemon)
        person.person.setText(profile or "")
        finish.login = login
        between = (SafetyPage, AmplifierPage, ChannelsPage, ElectrodesPage, CalibrationPage, CallPage, PracticePage)
        self._pages: list[Page] = [person, *(kind(self.draft, self.daemon) for kind in between), login, finish]
        self._shown: Page | None = None
        poller = StatusPoller()
        for page in self._pages:
            self.addPage(page)
            SimulatedBanner(self._is_simulated, poller).put_above(page)
        self.currentIdChanged.connect(self._page_changed)
        self.resize(*WINDOW_SIZE)

    def cancel_on_signals(self) -> None:
        """Makes a termination signal cancel the wizard, as when someone logs out half way."""
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if number := getattr(signal, name, None):
                signal.signal(number, lambda *_: QTimer.singleShot(0, self._quit))
        # Python's signal handlers run only while Python code does, not in Qt's event loop.
        every(0.2, lambda: None, self)

    def reject(self) -> None:
        if self.currentId() <= 0 or confirm(self, _LEAVING, "&Leave", "Stay"):
            try:
                self.cancel()
            except UserError as error:
                show_message(None, f"The earlier settings could not be put back. {error}")

    def cancel(self) -> None:
        self._page_changed(-1)
        try:
            self.draft.undo()
        finally:
            self.daemon.roll_back()
            super().reject()
            self.daemon.wait()

    def _is_simulated(self) -> bool:
        spec = self.draft.answers.get("source.spec")
        return self.currentId() > 0 and (is_simulated(spec) if spec else has_simulated_source(self.draft.name))

    def _quit(self) -> None:
        with suppress(UserError):
            self.cancel()
        QApplication.exit()

    def _page_changed(self, number: int) -> None:
        if self._shown:
            self._shown.leave()
        self._shown = self._pages[number] if number >= 0 else None
        if self._shown:
            self._shown.arrive(f"Step {number + 1} of {len(self._pages)}")


def make(profile: str | None) -> QWidget:
    wizard = Wizard(profile)
    wizard.cancel_on_signals()
    return wizard
