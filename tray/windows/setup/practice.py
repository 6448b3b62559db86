"""Provides the wizard's practice page, and describes the eye gestures with the person's own durations."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget, QWizard

from bci_assist.desktop.session import how_to_stop
from bci_assist.profiles.settings import Settings
from bci_assist.values.options import PointingMethod

from ...widgets.banner import PROFILE_IS_SIMULATED
from ...widgets.building import pack
from ...widgets.controls import StatusLabel, label, shortcut_button, shortcut_caption
from ...widgets.dialogs import FullScreenDialog
from .page import Page

# As shares of the screen. Each is one straight move from the last, and clear of the stimuli and the corners.
PLACES = ((0.7, 0.5), (0.3, 0.5), (0.5, 0.5), (0.5, 0.68), (0.5, 0.36))
TARGET_SHARE = 0.2  # of the screen's height
CONFIRM_MS = 90_000  # long enough to get there by eye
_CORNER_SHARE = 0.3


def held_blink(settings: Settings) -> str:
    gestures = settings.gestures
    seconds = min(gestures.hold_s + 0.5, (gestures.hold_s + gestures.long_closure_s) / 2)
    return f"close the eyes for about {round(seconds, 1):g} s"


def long_closure(settings: Settings) -> str:
    return f"close the eyes for {math.ceil(settings.gestures.long_closure_s + 0.5)} s"


def how_to_choose(settings: Settings) -> str:
    if settings.blinks_alone:
        return "hold a blink when its row is blue, and again when it alone is"
    return "look at it, and blink each time that it turns blue"


class PracticeDialog(FullScreenDialog):
    """Big targets over the whole screen. No single click ends it, so a stray one cannot reach the wizard."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Practice")
        self.hits = 0
        self._how, self.message, self._typed = label(), StatusLabel(), QLineEdit()
        self.target = QPushButton("Click here", self, autoDefault=False)
        self.target.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.target.setStyleSheet("background: #ffc233; border-radius: 18px; font-size: 16pt; padding: 0")
        self.target.clicked.connect(self._hit)
        self.end = shortcut_button("End practice (Esc)", self._ask)
        self.really_end = shortcut_button("Yes, end it", self.reject)
        self._asking = QTimer(self, singleShot=True, interval=CONFIRM_MS)
        self._asking.timeout.connect(self.really_end.hide)
        for push_button in (self.end, self.really_end):
            push_button.setAutoDefault(False)  # the person may type Enter
        top, bottom = Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom
        left, right = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
        self._corners = [
            _column(self.message, self._how),
            _column(shortcut_caption("A place to try the keyboard:", self._typed), self._typed),
            _column(self.really_end, self.end),
        ]
        grid = QGridLayout(self)
        grid.addWidget(self._corners[0], 0, 0, top | left)
        grid.addWidget(self._corners[1], 1, 0, bottom | left)
        grid.addWidget(self._corners[2], 1, 1, bottom | right)
        self.target.raise_()

    def begin(self, how: str) -> None:
        self.hits = 0
        self._how.setText(how)
        self._typed.clear()
        self._typed.setFocus()
        self.really_end.hide()
        self.target.hide()
        self.showFullScreen()
        self.message.say("Starting eye control…")

    def offer_target(self) -> None:
        self._place_target()
        self.target.show()
        self.message.say("Click the yellow square.")

    def resizeEvent(self, event: QResizeEvent) -> None:
        for corner in self._corners:
            corner.setFixedWidth(round(_CORNER_SHARE * self.screen().size().width()))
        self._place_target()

    def _place_target(self) -> None:
        (x, y), side = PLACES[self.hits % len(PLACES)], round(TARGET_SHARE * self.height())
        self.target.setGeometry(round(x * self.width() - side / 2), round(y * self.height() - side / 2), side, side)

    def _hit(self) -> None:
        self.hits += 1
        self._place_target()
        self.message.say(f"Well done: {self.hits} clicked. Now the next one.")

    def _ask(self) -> None:
        self.really_end.show()
        self._asking.start()
        self.message.say("To end practice, choose “Yes, end it”.")


def _column(*widgets: QWidget) -> QWidget:
    column = QWidget()
    pack(QVBoxLayout(column), *widgets)
    return column


def practice_instructions(settings: Settings) -> list[str]:
    """Returns the lines to read to the person, with pointing and clicking first."""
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
    """The page on which the person first clicks by eye, on targets that do no harm."""

    name = "Practise"
    explanation = (
        "Read this to the person, then start. Practice fills the screen with big targets, so a wrong click does no "
        "harm. Esc ends it."
    )

    def build(self) -> None:
        self._instructions, self._start = label(), shortcut_button("&Start practice", self._begin)
        self.practice = PracticeDialog(self)
        self.practice.rejected.connect(self._ended)
        self.add(12, self._instructions, 12)
        self.body.addWidget(self._start, alignment=Qt.AlignmentFlag.AlignLeft)
        self.body.addStretch()

    def enter(self) -> QWidget:
        settings = self.draft.settings
        self._instructions.setText("\n\n".join(practice_instructions(settings)))
        self._start.setAccessibleDescription(" ".join(practice_instructions(settings)))
        if self.draft.is_trial:
            self.message.say("The simulated person only looks around. It never clicks.")
        return self._start

    def leave(self) -> None:
        self.practice.hide()

    def _begin(self) -> None:
        trial = [PROFILE_IS_SIMULATED] if self.draft.is_trial else []
        self.practice.begin("\n".join([*trial, *practice_instructions(self.draft.settings)[:3]]))
        self.daemon.start(self.draft.name, self._started)

    def _started(self, problem: str) -> None:
        if problem:
            self.practice.hide()
            self.message.say(problem, again=True)
        elif self.practice.isVisible():
            self.practice.offer_target()

    def _ended(self) -> None:
        self.daemon.pause(self.draft.name)
        self.activateWindow()
        hits = self.practice.hits
        if hits:
            self.wizard().button(QWizard.WizardButton.NextButton).setFocus()
            self.message.say(f"{hits} {'target was' if hits == 1 else 'targets were'} clicked.", again=True)
        else:
            self.message.say("No target was clicked. Try again, or go back and check the electrodes.", again=True)
