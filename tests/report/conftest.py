import shutil
import subprocess
from functools import cache

import pytest

from bci_assist.calibration.fitting import calibrate_profile
from bci_assist.profiles.store import Profile
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.recorded import cued_recording


@cache
def _calibration():
    session = cued_recording(PEOPLE["strong"], (13.0, 17.0, 21.0), repeats=3, gestures=9)
    return calibrate_profile(Profile(), [("sitting", session)])


@pytest.fixture
def strong():
    return _calibration()


@pytest.fixture
def report(cli, tmp_path):
    """The text of a profile's report, with each run of white space as one space."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext (poppler-utils) is not installed")

    def text_of(name):
        code, _, errors = cli("report", "--profile", name, "--out", tmp_path / "report.pdf")
        assert (code, errors) == (0, "")
        done = subprocess.run(["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True)
        assert not done.stderr
        return " ".join(done.stdout.decode().split())

    return text_of
