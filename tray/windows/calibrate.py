"""The calibrate window."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from bci_assist.calibration.live.plans import PLANS
from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

from ..launching import launch
from .panels.calibration import CalibrationPanel, explanation
from .panels.frame import frame
from .panels.words import button

_NO_CONSENT = "Nobody has answered the questions about flicker for this person yet. Set-up asks them, then calibrates."


def make(profile: str | None) -> QWidget:
    store = ProfileStore()
    name = profile or store.last_used()
    try:
        settings = store.load(name).settings
    except UserError as error:
        return _send_to_set_up(name, str(error))
    flickers = not settings.blinks_alone
    if flickers and not settings.safety.flicker_consent:
        return _send_to_set_up(name, _NO_CONSENT)
    panel = CalibrationPanel()
    panel.prepare(name, list(PLANS) if flickers else ["blinks", "check"], flickers)
    window = frame(f"Calibrate for {name}", explanation(settings), panel)
    window.finished.connect(panel.stop)
    return window


def _send_to_set_up(name: str, reason: str) -> QWidget:
    panel, set_up = QWidget(), button("Open &set-up")
    QVBoxLayout(panel).addWidget(set_up)
    window = frame(f"Calibrate for {name}", reason, panel)
    window.resize(520, 0)
    set_up.clicked.connect(lambda: launch("open", "setup", f"--profile={name}"))
    set_up.clicked.connect(window.accept)
    return window
