"""Puts a gaze calibration's figures into plain words."""

from collections.abc import Mapping
from typing import Any

from bci_assist.profiles.calibration import GazeCalibration
from bci_assist.profiles.gaze import gaze_refusal

ESTIMATORS = {"rings": "The paper's rings", "ridge": "Regularised model"}


def length(px: float, px_per_cm: float) -> str:
    return f"{px:.0f} px ({px / px_per_cm:.1f} cm)"


def gaze_rows(quality: Mapping[str, Any], px_per_cm: float) -> list[tuple[str, str]]:
    """Returns the rows of a table of errors, each as a title and a value."""
    rows = [
        (f"{title}{', kept' * (name == quality['estimator'])}", length(quality[f"{name}_error_px"], px_per_cm))
        for name, title in ESTIMATORS.items()
    ]
    return [
        *rows,
        ("Always guessing the centre", length(quality["centre_error_px"], px_per_cm)),
        ("Information rate (ITR)", f"{quality['itr_bits_per_min']:.1f} bit/min"),
    ]


def gaze_verdict(gaze: GazeCalibration, px_per_cm: float) -> str:
    """Says whether pointing by gaze can be chosen, and how far off it lands."""
    if gaze.origin.simulated:
        return (
            f"Simulated: the gaze lands {length(gaze.quality['error_px'], px_per_cm)} from the place looked at, on "
            f"average, against {length(gaze.quality['centre_error_px'], px_per_cm)} for guessing the centre."
        )
    return gaze_refusal(gaze) or (
        f"Pointing by gaze can be chosen. It lands {length(gaze.quality['error_px'], px_per_cm)} from the place "
        f"looked at, on average, against {length(gaze.quality['centre_error_px'], px_per_cm)} for guessing the centre."
    )
