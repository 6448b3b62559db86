"""Provides the wizard's page with the photosensitivity questions and consent to flicker."""

from collections.abc import Sequence

from PySide6.QtWidgets import QBoxLayout, QButtonGroup, QGroupBox, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from bci_assist.desktop.session import how_to_stop
from bci_assist.errors import UserError
from bci_assist.profiles.settings import CHOICE_TITLES, SCREENING_QUESTIONS
from bci_assist.profiles.storage.safety import NO_FLICKER

from ...widgets.building import STRETCH
from ...widgets.controls import label
from ...widgets.dialogs import confirm
from .page import Page

ANSWERS = ("yes", "no", "not-sure")
CONSENT = "Does the person agree to see flicker?"
CONSENTS = ("They &agree: use looks and blinks", "They &do not agree: use blinks alone")
_BLINKS_ALONE = "To be safe, nothing will flicker: the person will use blinks alone. A clinician can advise on flicker."
_OVERRULING = (
    "This profile says that flicker may harm the person, or someone who sees the screen. "
    "Allow flicker only if a clinician has agreed."
)


class QuestionBox(QGroupBox):
    def __init__(self, text: str, answers: Sequence[str], layout: QBoxLayout) -> None:
        super().__init__()
        self.setAccessibleName(text)
        self.setLayout(layout)
        self.choices = QButtonGroup(self)
        layout.addWidget(label(text), 1)
        for number, answer in enumerate(answers):
            choice = QRadioButton(answer)
            choice.setAccessibleDescription(text)
            self.choices.addButton(choice, number)
            layout.addWidget(choice)

    @property
    def answer(self) -> int | None:
        return None if self.choices.checkedId() < 0 else self.choices.checkedId()

    def forget(self) -> None:
        self.choices.setExclusive(False)
        for choice in self.choices.buttons():
            choice.setChecked(False)
        self.choices.setExclusive(True)


class SafetyPage(Page):
    """The page that asks about photosensitivity, and for consent to flicker."""

    name = "Is flicker safe?"
    explanation = (
        "Eye control shows small flickering patches. Flicker can cause seizures in people with photosensitive "
        "epilepsy, and headache or sickness in others. There is also a way with no flicker, by blinks alone. "
        "Ask the person each question."
    )

    def build(self) -> None:
        self._asked_of = ""
        titles = [CHOICE_TITLES[answer] for answer in ANSWERS]
        self.questions = [QuestionBox(text, titles, QHBoxLayout()) for text in SCREENING_QUESTIONS.values()]
        self.consent, self._hotkey = QuestionBox(CONSENT, CONSENTS, QVBoxLayout()), label()
        for question in self.questions:
            question.choices.idToggled.connect(self._follow_answers)
        self.add(*self.questions, self.consent, self._hotkey, STRETCH)

    def enter(self) -> QWidget:
        if self._asked_of != self.draft.name:
            self._asked_of = self.draft.name
            for question in (*self.questions, self.consent):
                question.forget()
        self._hotkey.setText(how_to_stop(self.draft.settings.safety.hotkey))
        self._follow_answers()
        first = self.questions[0].choices
        return first.checkedButton() or first.button(0)

    def may_continue(self) -> bool:
        if self._at_risk:
            self._forbid({"safety.photosensitive": True})
            return True
        if unanswered := next((each for each in (*self.questions, self.consent) if each.answer is None), None):
            unanswered.choices.button(0).setFocus()
            raise UserError(f"Answer this first: {unanswered.accessibleName()}")
        if self.consent.answer != 0:
            self._forbid({})
            return True
        if self.draft.settings.safety.photosensitive and not confirm(self, _OVERRULING, "&Allow flicker"):
            return False
        allowed = {"safety.flicker_consent": True, "safety.photosensitive": False, "access.blink_only": False}
        self.draft.answers |= allowed | self._answers
        return True

    @property
    def _at_risk(self) -> bool:
        return any(question.answer not in (None, ANSWERS.index("no")) for question in self.questions)

    @property
    def _answers(self) -> dict[str, str]:
        """The settings that record the answers. A question that was skipped keeps any earlier answer."""
        given = zip(SCREENING_QUESTIONS, (question.answer for question in self.questions), strict=True)
        return {f"screening.{name}": ANSWERS[number] for name, number in given if number is not None}

    def _forbid(self, changes: dict[str, bool]) -> None:
        self.daemon.stop_flicker_of_others(self.draft.name)
        self.draft.forbid_flicker(changes | self._answers | NO_FLICKER)

    def _follow_answers(self) -> None:
        self.consent.setVisible(not self._at_risk)
        self._hotkey.setVisible(not self._at_risk)
        self.message.say(_BLINKS_ALONE if self._at_risk else "")
