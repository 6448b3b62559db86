"""Scores the daily check and the practice tasks."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from bci_assist.calibration.blink.scores import BlinkScores
from bci_assist.calibration.ssvep.scores import LookScores, bits_per_choice
from bci_assist.decoders.events import Event
from bci_assist.profiles.calibration import Calibration
from bci_assist.values.actions import PracticeResult
from bci_assist.values.eeg import Annotation

# With eight looks and four holds, one or two misses say little.
LEAST_HIT_PCT, HIT_FALL_POINTS, MOST_WRONG_PCT, LEAST_HOLD_PCT = 35.0, 30.0, 25.0, 70.0


def check_figures(events: Sequence[Event], notes: Sequence[Annotation], until: float) -> dict[str, Any]:
    """Scores the events of a daily check against its cues."""
    looks, blinks = LookScores(), BlinkScores()
    looks.add(events, notes, until)
    blinks.add(events, notes, until, cued=True)
    return looks.figures() | blinks.figures()


def check_verdict(figures: dict[str, Any], calibration: Calibration, simulated: bool) -> tuple[bool, list[str]]:
    """Returns whether all is well, and sentences of which the first is short enough for the overlay."""
    usual = calibration.looks.quality["hit_pct"] if calibration.looks else 0.0
    hits, holds = figures.get("hit_pct"), figures.get("hold_recall_pct")
    poor_looks = hits is not None and (
        hits < max(LEAST_HIT_PCT, usual - HIT_FALL_POINTS) or figures["wrong_pct"] > MOST_WRONG_PCT
    )
    poor_blinks = holds is not None and holds < LEAST_HOLD_PCT
    places = ["at the back of the head"] * poor_looks + ["by the eyes"] * poor_blinks
    sentences = [f"Have the electrodes checked, {' and '.join(places)}." if places else "All is well today."]
    if simulated:
        sentences = ["This check is simulated, and is not kept."]
    if hits is not None:
        sentences.append(f"{hits:.0f} % of the looks were detected.")
    if holds is not None:
        sentences.append(f"{holds:.0f} % of the held blinks were detected.")
    return not places, sentences + ["If they are in order, calibrate again."] * bool(places and not simulated)


def practice_figures(result: PracticeResult) -> dict[str, Any]:
    """Returns a practice task's counts, with its accuracy and information transfer rates."""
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
