"""Provides the wizard's last two pages: starting at login, and handing over. Neither acts until Finish is pressed."""

from PySide6.QtWidgets import QCheckBox, QWidget, QWizard

from bci_assist.desktop.session import how_to_stop
from bci_assist.errors import UserError

from ...processes import launch
from ...widgets.building import STRETCH
from ...widgets.command import CommandProcess
from ...widgets.controls import label
from .page import Page

_WHAT_STARTS = "It starts with the profile that was used last. The person cannot type the login password by eye."
_NOT_AT_LOGIN = "The simulated person never starts at login. Run set-up again when you have an amplifier."
_TRIAL_ENDS = "The simulated person stops now. An amplifier that this profile had before is put back."


class LoginPage(Page):
    """The page that offers to start eye control at login."""

    name = "Start at login"
    explanation = "If eye control starts by itself, the person needs nobody to start it after a restart."

    def build(self) -> None:
        self.wanted = QCheckBox("&Start eye control whenever this user logs in")
        self.wanted.setChecked(True)
        self._note = label()
        self.add(self.wanted, self._note, STRETCH)

    def enter(self) -> QWidget:
        is_trial = self.draft.is_trial
        self.wanted.setVisible(not is_trial)
        self._note.setText(_NOT_AT_LOGIN if is_trial else _WHAT_STARTS)
        return self.wizard().button(QWizard.WizardButton.NextButton) if is_trial else self.wanted


class FinishPage(Page):
    """The page that sums up the answers, and hands over to the tray."""

    name = "Ready"
    explanation = (
        "Finish puts an eye icon in the system tray, near the clock. Its menu stops the flicker, checks the signal, "
        "calibrates again and opens the settings."
    )
    login: LoginPage

    def build(self) -> None:
        self._busy = self._done = False
        self._summary, self._start_now = label(), QCheckBox("&Start eye control now")
        self._start_now.setChecked(True)
        self._autostart = CommandProcess(self)
        self._autostart.ended.connect(self._hand_over)
        self.add(self._summary, 12, self._start_now, STRETCH)

    def enter(self) -> QWidget:
        is_trial = self.draft.is_trial
        profile = self.draft.store.load(self.draft.name)
        settings, calibration = profile.settings, profile.calibration.real_parts
        lines = [
            f"Profile: {profile.name}",
            f"Works by: {'blinks alone, with no flicker' if settings.blinks_alone else 'looks and blinks'}",
            f"Calibrated: {'yes' if calibration.looks or calibration.blinks else 'not yet'}",
            f"Starts at login: {'yes' if self.login.wanted.isChecked() and not is_trial else 'no'}",
            *[_TRIAL_ENDS] * is_trial,
            "",
            f"{how_to_stop(settings.safety.hotkey)} Your own mouse always comes first.",
            "The call for help in the menu is no life-safety alarm. Keep another way of calling.",
        ]
        self._summary.setText("\n".join(lines))
        self._start_now.setAccessibleDescription(". ".join(filter(None, lines)))
        self._start_now.setText("&Start eye control now" + ("" if settings.blinks_alone else ": patches will flicker"))
        self._start_now.setVisible(not is_trial)
        return self.wizard().button(QWizard.WizardButton.FinishButton) if is_trial else self._start_now

    def leave(self) -> None:
        self.daemon.cancel_start()
        self._busy = False

    def may_continue(self) -> bool:
        if not self._busy:
            self._busy = True
            self.message.say("Finishing…")
            if self.draft.is_trial:
                self._end_trial()
            else:
                self._autostart.start("autostart", "on" if self.login.wanted.isChecked() else "off")
        return self._done

    def _end_trial(self) -> None:
        """Ends the simulation. The login entry is left alone: it may be there for someone who has an amplifier."""
        try:
            self.draft.keep()
            self.draft.undo()
        except UserError as error:
            self._handed_over(str(error))
        else:
            self.daemon.end_trial(self._handed_over)

    def _hand_over(self, problem: str) -> None:
        if problem or not self._busy:
            self._handed_over(problem)
        else:
            self.daemon.hand_over(self.draft.name, self._start_now.isChecked(), self._handed_over)

    def _handed_over(self, problem: str) -> None:
        if problem:
            self._busy = False
            self.message.say(problem)
        elif self._busy:
            self.draft.keep()
            launch("tray")
            self._done = True
            self.wizard().accept()
