"""Shows that an installed copy has all that it needs. Run it with that copy's Python. Nothing flickers or clicks.

PYTHON -P installer/smoke.py
"""

import io
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import chdir
from importlib import import_module
from pathlib import Path


def product(*words: str) -> str:
    command = [sys.executable, "-P", "-m", "bci_assist", *words]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert not done.returncode, done.stderr
    return done.stdout


def decode() -> None:
    noise = random.Random(0)
    wave = [6 * math.sin(2 * math.pi * 12 * n / 256) * (10 <= n / 256 < 16) for n in range(20 * 256)]
    rows = [f"{level + noise.gauss(0, 5):.2f},{noise.gauss(0, 5):.2f}" for level in wave]
    Path("looks.csv").write_text("\n".join(["Oz,O1", *rows]))
    events = map(json.loads, product("decode", "looks.csv", "--rate", "256").splitlines())
    assert [event["hz"] for event in events] == [12, None]


def presets() -> None:
    product("profile", "create", "Ann", "--preset", "pointer-paper")


def prediction() -> None:
    from bci_assist.language.data_files import english_pairs, word_frequencies

    assert "und" in word_frequencies("de")
    assert next(english_pairs())


def fitting_and_reports() -> None:
    from matplotlib.figure import Figure
    from sklearn.svm import SVC

    assert list(SVC().fit([[0], [1]], [0, 1]).predict([[1]])) == [1]
    (figure := Figure()).suptitle("Report")
    figure.savefig(io.BytesIO(), format="pdf")
    assert import_module("mne.io").read_raw


def amplifiers() -> None:
    from brainflow.board_shim import BoardIds, BoardShim
    from pylsl import library_version

    assert BoardShim.get_sampling_rate(BoardIds.CYTON_BOARD) == 250
    assert library_version()


def windows() -> None:
    from PySide6.QtWidgets import QApplication, QLabel

    import_module("bci_assist_tray.windows.opening")
    import_module("bci_assist_tray.windows.setup.wizard")
    has_display = sys.platform != "linux" or "DISPLAY" in os.environ
    application = QApplication(["smoke"] if has_display else ["smoke", "-platform", "offscreen"])
    assert not QLabel("Eye control").grab().isNull()
    application.shutdown()


CHECKS = [decode, presets, prediction, fitting_and_reports, amplifiers, windows]


def passes(check: Callable[[], None]) -> bool:
    try:
        check()
    except Exception:
        print(f"{check.__name__}: FAILED\n{traceback.format_exc()}", flush=True)
        return False
    print(f"{check.__name__}: ok", flush=True)
    return True


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        os.environ["BCI_ASSIST_HOME"] = os.environ["MPLCONFIGDIR"] = folder
        results = [passes(check) for check in CHECKS]
    sys.exit(not all(results))
