from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget, QWizard

from bci_assist.desktop.session import how_to_stop
from bci_assist.profiles.settings import Settings
from bci_assist.values.options import PointingMethod

from ..panels.words import button
from ..plain import label
from ..simulated import OF_THE_PROFILE
from .gestures import held_blink, how_to_choose, long_closure
from .page import Page
from .practice_stage import PracticeStage


def lessons(settings: Settings) -> list[str]:
    """Pointing and clicking first."""
    hold, closure, choose = held_blink(settings), long_closure(settings), how_to_choose(settings)
    if settings.blinks_alone:
        pointing = [
            f"Choose: {hold} (a held blink). Places light up in turn. Hold a blink when the right one is blue.",
            "Click: when the pointer is there, choose Left click.",
        ]
    else:
        steer = "look at the flickering patch on that side. Look away to stop"
        move = f"find the tag on the target, {choose}" if settings.pointer.method is PointingMethod.PICK else steer
        pointing = [f"Move the pointer: {move}.", f"Click: {hold} (a held blink)."]
    return [
        *pointing,
        f"Menu: {closure}. To choose an item, {choose}. The same long closure goes back.",
        "Type: choose Keyboard in the menu.",
        f"Sleep: choose Sleep in the menu. {how_to_stop(settings.safety.hotkey)}",
        f"Wake: {closure}, then hold a blink while Wake is blue.",
    ]


class PracticePage(Page):
    name = "Practise"
    explanation = (
        "Read this to the person, then start. Practice fills the screen with big targets, so a wrong click does no "
        "harm. Esc ends it."
    )

    def build(self) -> None:
        self._lessons, self._start, self.stage = label(), button("&Start practice"), PracticeStage(self)
        self._start.clicked.connect(self._begin)
        self.stage.rejected.connect(self._ended)
        self.body.addSpacing(12)
        self.add(self._lessons)
        self.body.addSpacing(12)
        self.body.addWidget(self._start, alignment=Qt.AlignmentFlag.AlignLeft)
        self.body.addStretch()

    def enter(self) -> QWidget:
        settings = self.draft.settings
        self._lessons.setText("\n\n".join(lessons(settings)))
        self._start.setAccessibleDescription(" ".join(lessons(settings)))
        if self.draft.is_trial:
            self.message.say("The simulated person only looks around. It never clicks.")
        return self._start

    def leave(self) -> None:
        self.stage.hide()

    def _begin(self) -> None:
        trial = [OF_THE_PROFILE] if self.draft.is_trial else []
        self.stage.begin("\n".join([*trial, *lessons(self.draft.settings)[:3]]))
        self.control.start(self.draft.name, self._started)

    def _started(self, problem: str) -> None:
        if problem:
            self.stage.hide()
            self.message.say(problem, again=True)
        elif self.stage.isVisible():
            self.stage.offer_target()

    def _ended(self) -> None:
        self.control.pause(self.draft.name)
        self.activateWindow()
        hits = self.stage.hits
        if hits:
            self.wizard().button(QWizard.WizardButton.NextButton).setFocus()
            self.message.say(f"{hits} {'target was' if hits == 1 else 'targets were'} clicked.", again=True)
        else:
            self.message.say("No target was clicked. Try again, or go back and check the electrodes.", again=True)
