"""Provides the wizard's pages for the signal check and for calibration, from the panels of those windows."""

from PySide6.QtWidgets import QWidget, QWizard

from ...widgets.dialogs import confirm
from ..calibrate import CalibrationPanel, explanation
from ..signal.window import EXPLANATION, ElectrodePanel
from .page import Page


class ElectrodesPage(Page):
    """The page that shows the signal check."""

    name = "Check the electrodes"
    explanation = EXPLANATION

    def build(self) -> None:
        self.panel = ElectrodePanel()
        self.add(self.panel)

    def enter(self) -> QWidget:
        self.panel.follow(self.draft.name)
        return self.panel.rows

    def leave(self) -> None:
        self.panel.stop()

    def may_continue(self) -> bool:
        warning = "Not every electrode is good yet, so eye control may work badly."
        return self.panel.all_good or confirm(self, warning, "&Go on anyway", "Go back")


class CalibrationPage(Page):
    """The page that runs a calibration, which may be skipped."""

    name = "Calibrate"

    def build(self) -> None:
        self.panel = CalibrationPanel()
        self.panel.ended.connect(lambda: self.daemon.pause(self.draft.name))
        self.panel.saved.connect(self.draft.keep)
        self.panel.settled.connect(lambda: self.wizard().button(QWizard.WizardButton.NextButton).setFocus())
        self.add(self.panel)

    def enter(self) -> QWidget:
        self.daemon.remember(self.draft.name)
        settings = self.draft.settings
        self.explanation = f"This teaches eye control the person's own signals. {explanation(settings)}"
        flickers = not settings.blinks_alone
        self.panel.prepare(self.draft.name, ["standard", "quick"] if flickers else ["blinks"], flickers)
        return self.panel.start

    def leave(self) -> None:
        self.panel.stop()

    def may_continue(self) -> bool:
        calibration = self.draft.store.load(self.draft.name).calibration
        warning = "Without a calibration, eye control is slower and makes more mistakes."
        return bool(calibration.looks or calibration.blinks) or confirm(self, warning, "&Go on without", "Go back")
