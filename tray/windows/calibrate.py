"""Lets a carer choose a calibration, run it, and act on its result, in a window or in the set-up wizard."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPlainTextEdit, QProgressBar, QPushButton, QVBoxLayout, QWidget

from bci_assist.calibration.live.plans import PLANS
from bci_assist.calibration.origins import origin_warning
from bci_assist.errors import UserError
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore

from ..processes import launch
from ..profiles import has_simulated_source
from ..widgets.banner import SimulatedBanner
from ..widgets.building import STRETCH, hbox, pack
from ..widgets.command import CommandProcess
from ..widgets.controls import StatusLabel, announce, label, shortcut_button, shortcut_caption, wrapping_list
from ..widgets.dialogs import FullScreenDialog, panel_window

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
_NO_CONSENT = "Nobody has answered the questions about flicker for this person yet. Set-up asks them, then calibrates."


class CalibrationBackdrop(FullScreenDialog):
    """Covers the desktop while a calibration runs. Its progress keeps to a corner, clear of the cues and stimuli."""

    stop_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Calibrating")
        self._part, self._instruction, self._bar = StatusLabel(), label(), QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        stop = shortcut_button("&Stop (Esc)", self.stop_wanted.emit)
        corner = QWidget()
        corner.setFixedWidth(340)
        pack(QVBoxLayout(corner), self._instruction, self._part, self._bar, stop)
        QVBoxLayout(self).addWidget(corner, alignment=Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)

    def begin(self) -> None:
        self._bar.setValue(0)
        self._instruction.clear()
        self.showFullScreen()
        self._part.say("Getting ready…")

    def show_progress(self, report: dict[str, Any]) -> None:
        self._bar.setValue(round(100 * report.get("progress", 0)))
        # The person reads the cues in the middle. Words that changed here as well would draw their eyes.
        instruction = report.get("instruction", "")
        self._instruction.setText(instruction if report["state"] == "paused" else "")
        if instruction != self.accessibleDescription():
            self.setAccessibleDescription(instruction)
            announce(self, instruction)
        if report["state"] == "running":
            part = f"Part {report['part_number']} of {report['parts']}: {report['part']}"
            self._part.say(f"{part}. Under {max(1, math.ceil(report['seconds_left'] / 60))} min left.")
        else:
            self._part.say("Paused." if report["state"] == "paused" else "Working out the result…")

    def reject(self) -> None:
        """Asks for a stop at Esc. The window stays until the flicker has really ended."""
        self.stop_wanted.emit()


def explanation(settings: Settings) -> str:
    what = "Nothing flickers." if settings.blinks_alone else "Patches will flicker. Stop if anyone feels unwell."
    return f"The person faces the screen and does what it says. {what} Esc stops it at once, and you can go on later."


class CalibrationPanel(QWidget):
    """Lets a carer choose a calibration, run it and act on its result. The wizard shows it too."""

    ended = Signal()  # however it went
    saved = Signal()  # the profile has changed
    settled = Signal()  # there is a good result, and nothing to decide

    def __init__(self) -> None:
        super().__init__()
        self._profile, self._plan, self._flickers, self._stopping = "", "", False, False
        self._offered: Sequence[str] = ()
        self._ending: dict[str, Any] = {}
        self._calibrating, self._accepting = CommandProcess(self), CommandProcess(self)
        self._calibrating.reported.connect(self._note)
        self._calibrating.ended.connect(self._ended)
        self._accepting.ended.connect(self._accepted)
        self._backdrop = CalibrationBackdrop(self)
        self._backdrop.stop_wanted.connect(self._stop)
        self._plans = wrapping_list()
        self._plans.setStyleSheet("QListWidget::item { min-height: 30px }")  # leaves room for the result
        self.outcome = QPlainTextEdit(readOnly=True, tabChangesFocus=True, placeholderText="Nothing yet.")
        self.outcome.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByKeyboard)
        self.start = shortcut_button("&Start", lambda: self._run(self._offered[max(0, self._plans.currentRow())]))
        self.resume = shortcut_button("&Go on from where it stopped", lambda: self._run(self._plan, "--resume"))
        self.take_worse = shortcut_button("&Use the new one anyway", self._accept_worse)
        self.use_blinks = shortcut_button("Use blinks &alone", self._switch_to_blinks)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        pack(layout, shortcut_caption("&Kind of calibration:", self._plans), self._plans)
        pack(layout, hbox(self.start, self.resume, STRETCH))
        pack(layout, shortcut_caption("&Result:", self.outcome), (self.outcome, 1))
        pack(layout, hbox(self.take_worse, self.use_blinks, STRETCH))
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
        self._backdrop.hide()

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

    def _accept_worse(self) -> None:
        self._accepting.start("calibrate", f"--profile={self._profile}", "--accept")

    def _run(self, plan: str, *options: str) -> None:
        self._plan, self._ending, self._stopping = plan, {"begun": bool(options)}, False
        self._backdrop.begin()
        self._calibrating.start("calibrate", f"--profile={self._profile}", f"--plan={plan}", "--json", *options)

    def _stop(self) -> None:
        self._stopping = True
        self._calibrating.stop()

    def _note(self, report: dict[str, Any]) -> None:
        if report.get("state") in _ENDINGS:
            self._ending |= report
        elif report.get("event") == "calibration":
            self._ending["begun"] = True
            self._backdrop.show_progress(report)

    def _ended(self, problem: str) -> None:
        self._backdrop.hide()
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
    """Says where the calibration in use came from, or returns "" if there is none."""
    try:
        calibration = ProfileStore().load(profile).calibration
    except UserError:
        return ""
    if not calibration.origins:
        return ""
    return f"The calibration in use: {calibration.origin_words}.\n{origin_warning(calibration)}".strip()


def make(profile: str | None) -> QWidget:
    name = profile or ProfileStore().last_used()
    window = _window_for(name)
    SimulatedBanner(lambda: has_simulated_source(name)).put_above(window)
    return window


def _window_for(name: str) -> QWidget:
    try:
        settings = ProfileStore().load(name).settings
    except UserError as error:
        return _send_to_set_up(name, str(error))
    flickers = not settings.blinks_alone
    if flickers and not settings.safety.flicker_consent:
        return _send_to_set_up(name, _NO_CONSENT)
    panel = CalibrationPanel()
    panel.prepare(name, list(PLANS) if flickers else ["blinks", "check"], flickers)
    window = panel_window(f"Calibrate for {name}", explanation(settings), panel)
    window.finished.connect(panel.stop)
    return window


def _send_to_set_up(name: str, reason: str) -> QWidget:
    panel, set_up = QWidget(), shortcut_button("Open &set-up", lambda: launch("open", "setup", f"--profile={name}"))
    QVBoxLayout(panel).addWidget(set_up)
    window = panel_window(f"Calibrate for {name}", reason, panel)
    set_up.clicked.connect(window.accept)
    window.resize(520, 0)
    return window
