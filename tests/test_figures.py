"""The outside scorer on real recordings. A figure that falls back from docs/development/figures.md fails."""

import json
import shlex
import subprocess
import sys

import pytest

from support.data import DATA, needs_data
from support.live import COMMAND

SCORER = DATA.parent / "tools/score.py"
pytestmark = pytest.mark.skipif(not SCORER.is_file(), reason=f"there is no scorer at {SCORER}")

# Each leaves room for about one trial, since arithmetic differs a little between machines.
LEAST = {
    "led": {"hit_pct": 77},
    "screen": {"hit_pct": 38.5},
    "natural": {"recall_pct": 96, "precision_pct": 96.5},
    "held": {"hold_recall_pct": 95},
    "noisy": {},
    "faint": {"recall_pct": 70, "precision_pct": 85},
}
MOST = {
    "led": {"wrong_pct": 3, "start_s": 1.9, "drift_pct": 0.5, "false_starts_per_min": 0.35},
    "screen": {"wrong_pct": 2, "stop_s": 0.8, "drift_pct": 2.2, "false_starts_per_min": 1.0},
    "natural": {"false_holds_per_min": 0.1},
    "held": {"short_as_hold_pct": 0},
    "noisy": {"drift_pct": 3, "false_starts_per_min": 1},
    "faint": {"false_holds_per_min": 0},
}


def score(*words):
    command = [sys.executable, SCORER, "--command", shlex.join(COMMAND), *words]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1])


@needs_data
@pytest.mark.parametrize("name", LEAST)
def test_calibrated_figures_hold(name):
    figures = score(name)[name]
    assert {key: figures[key] for key, least in LEAST[name].items() if figures[key] < least} == {}
    assert {key: figures[key] for key, most in MOST[name].items() if figures[key] > most} == {}


@needs_data
def test_uncalibrated_figures_hold():
    figures = score("led", "--no-calibration")["led"]
    assert figures["hit_pct"] >= 74
    assert figures["wrong_pct"] <= 3
    assert figures["drift_pct"] <= 3
