"""The calibration panel says where the calibration in use came from, and acts on no simulated result."""

import shutil

from bci_assist_tray.windows.calibrate import CalibrationPanel

from support import widgets
from support.data import ROOT

show = widgets.show


def test_it_says_that_an_old_calibration_is_of_unknown_origin(show, home):
    shutil.copytree(ROOT / "tests/profiles/format-1", home)
    panel = show(CalibrationPanel)
    panel.prepare("Simulated", ["quick"], flickers=True)
    assert "is of unknown origin" in panel.outcome.toPlainText()


def test_a_simulated_persons_weak_response_is_no_reason_to_change_the_access(show):
    panel = show(CalibrationPanel)
    panel.prepare("default", ["quick"], flickers=True)
    panel.show_ending({"state": "done", "saved": True, "advice": "blink-only", "simulated": True})
    assert panel.use_blinks.isHidden()
    assert panel.outcome.toPlainText() == "Finished and saved."
