"""Choosing a calibration, running it, and acting on its result."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from bci_assist.calibration.live.plans import PLANS
from bci_assist.calibration.origins import origin_warning
from bci_assist.errors import UserError
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore

from .calibration_stage import CalibrationStage
from .command import Command
from .words import announce, button, caption, choices

_TITLES = {
    "standard": "Standard. ",
    "quick": "Quick. ",
    "blinks": "Blinks. ",
    "sweep": "Full sweep. ",
    "gaze": "Gaze. ",
}
_PLAN_PX = 35
_ENDINGS = ("done", "stopped", "failed")
_ADVICE = {
    "blink-only": "Blinks alone will serve this person better. That is slower than looks, and has no flicker.",
    "again": "Check the electrodes, then calibrate again.",
}


def explanation(settings: Settings) -> str:
    what = "Nothing flickers." if settings.blinks_alone else "Patches will flicker. Stop if anyone feels unwell."
    return f"The person faces the screen and does what it says. {what} Esc stops it at once, and you can go on later."


class CalibrationPanel(QWidget):
    ended = Signal()  # however it went
    saved = Signal()  # the profile has changed
    settled = Signal()  # there is a good result, and nothing to decide

    def __init__(self) -> None:
        super().__init__()
        self._profile, self._plan, self._flickers, self._stopping = "", "", False, False
        self._offered: Sequence[str] = ()
        self._ending: dict[str, Any] = {}
        self._calibrating, self._accepting = Command(self), Command(self)
        self._calibrating.reported.connect(self._note)
        self._calibrating.ended.connect(self._ended)
        self._accepting.ended.connect(self._accepted)
        self._stage = CalibrationStage(self)
        self._stage.stop_wanted.connect(self._stop)
        self._plans = choices()
        self._plans.setStyleSheet("QListWidget::item { min-height: 30px }")  # leaves room for the result
        self.outcome = QPlainTextEdit(readOnly=True, tabChangesFocus=True, placeholderText="Nothing yet.")
        self.outcome.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByKeyboard)
        self.start, self.resume = button("&Start"), button("&Go on from where it stopped")
        self.take_worse, self.use_blinks = button("&Use the new one anyway"), button("Use blinks &alone")
        self.start.clicked.connect(lambda: self._run(self._offered[max(0, self._plans.currentRow())]))
        self.resume.clicked.connect(lambda: self._run(self._plan, "--resume"))
        self.take_worse.clicked.connect(lambda: self._accepting.start(*self._words(), "--accept"))
        self.use_blinks.clicked.connect(self._switch_to_blinks)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(caption("&Kind of calibration:", self._plans))
        layout.addWidget(self._plans)
        layout.addLayout(_row(self.start, self.resume))
        layout.addWidget(caption("&Result:", self.outcome))
        layout.addWidget(self.outcome, 1)
        layout.addLayout(_row(self.take_worse, self.use_blinks))
        self._show([])

    def prepare(self, profile: str, plans: Sequence[str], flickers: bool) -> None:
        self._profile, self._offered, self._flickers = profile, plans, flickers
        self._plans.clear()
        self._plans.addItems([_TITLES.get(plan, "") + PLANS[plan] for plan in plans])
        self._plans.setCurrentRow(0)
        self._plans.setFixedHeight(_PLAN_PX * len(plans) + 12)
        self._show([])
        self.outcome.setPlainText(_in_use(profile))

    def stop(self) -> None:
        self._calibrating.abandon()
        self._stage.hide()

    def show_ending(self, ending: dict[str, Any]) -> None:
        sentences, offers = list(ending.get("summary", ())), []
        if ending["state"] != "done":
            opening = "Stopped." if ending["state"] == "stopped" else "It did not finish."
            self._show([opening, *sentences], *[self.resume] * bool(ending.get("begun")))
            return
        advice = "" if ending.get("simulated") else ending.get("advice", "")
        if advice == "blink-only" and self._flickers:
            offers.append(self.use_blinks)
        if offers or advice == "again":
            sentences.append(_ADVICE[advice])
        if ending.get("held_back"):
            offers.append(self.take_worse)
        self._show(["Finished and saved." if ending.get("saved") else "Finished.", *sentences], *offers)
        if ending.get("saved"):
            self.saved.emit()
        if not offers and advice != "again":
            self.settled.emit()

    def _words(self) -> tuple[str, ...]:
        return "calibrate", f"--profile={self._profile}"

    def _run(self, plan: str, *options: str) -> None:
        self._plan, self._ending, self._stopping = plan, {"begun": bool(options)}, False
        self._stage.begin()
        self._calibrating.start(*self._words(), f"--plan={plan}", "--json", *options)

    def _stop(self) -> None:
        self._stopping = True
        self._calibrating.stop()

    def _note(self, report: dict[str, Any]) -> None:
        if report.get("state") in _ENDINGS:
            self._ending |= report
        elif report.get("event") == "calibration":
            self._ending["begun"] = True
            self._stage.show_progress(report)

    def _ended(self, problem: str) -> None:
        self._stage.hide()
        self.activateWindow()
        self.ended.emit()
        unreported = {"state": "stopped"} if self._stopping else {"state": "failed", "summary": [problem]}
        self.show_ending(unreported | self._ending)

    def _accepted(self, problem: str) -> None:
        if problem:
            self._show([problem], self.take_worse)
        else:
            self._changed("The new calibration is in use.", self.use_blinks)

    def _switch_to_blinks(self) -> None:
        try:
            ProfileStore().change(self._profile, {"access.blink_only": True})
        except UserError as error:
            self._show([str(error)], self.use_blinks)
            return
        self._flickers = False
        self._changed("Eye control now works by blinks alone, with no flicker.", self.take_worse)

    def _changed(self, sentence: str, other_offer: QPushButton) -> None:
        self._show([sentence], *[other_offer] * (not other_offer.isHidden()))
        self.saved.emit()
        self.settled.emit()

    def _show(self, sentences: Sequence[str], *offers: QPushButton) -> None:
        self.outcome.setPlainText("\n".join(sentences))
        if sentences:
            self.outcome.setFocus()
        for offer in (self.resume, self.take_worse, self.use_blinks):
            offer.setVisible(offer in offers)
        announce(self, " ".join(sentences))


def _in_use(profile: str) -> str:
    """Where the calibration in use came from, or nothing if there is none."""
    try:
        calibration = ProfileStore().load(profile).calibration
    except UserError:
        return ""
    if not calibration.origins:
        return ""
    return f"The calibration in use: {calibration.origin_words}.\n{origin_warning(calibration)}".strip()


def _row(*buttons: QPushButton) -> QHBoxLayout:
    row = QHBoxLayout()
    for pressable in buttons:
        row.addWidget(pressable)
    row.addStretch()
    return row
