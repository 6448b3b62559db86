"""A practice task's figures."""

from dataclasses import asdict
from typing import Any

from bci_assist.calibration.ssvep.scores import bits_per_choice
from bci_assist.values.actions import PracticeResult


def practice_figures(result: PracticeResult) -> dict[str, Any]:
    figures = asdict(result)
    if result.selections:
        accuracy = result.right / result.selections
        bits = result.selections * bits_per_choice(result.keys, accuracy)
        figures |= {
            "accuracy_pct": 100 * accuracy,
            "right_per_min": 60 * result.right / result.seconds,
            "itr_bits_per_min": 60 * bits / result.seconds,
            "itr_without_pauses_bits_per_min": 60 * bits / result.choosing_s,
        }
    return {name: round(value, 2) if isinstance(value, float) else value for name, value in figures.items()}
