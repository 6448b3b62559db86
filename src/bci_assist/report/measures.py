"""The names, formats and meanings of a calibration's stored figures."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from bci_assist.calibration.blink.fit import USABLE_RECALL_PCT, USABLE_SHORT_AS_HOLD_PCT
from bci_assist.calibration.ssvep.fit import USABLE_HIT_PCT, USABLE_WRONG_PCT
from bci_assist.report.document import Document

NO_LOOKS = "Not measured: the looks have not been calibrated."
NO_BLINKS = "Not measured: the blinks have not been calibrated."


class Measure(NamedTuple):
    name: str
    form: str
    meaning: str


LOOKS = {
    "hit_pct": Measure(
        "Hits", "{:.0f} %", f"Looks that were detected for 1 s or more. Steering needs {USABLE_HIT_PCT:g} %."
    ),
    "wrong_pct": Measure(
        "Wrong direction", "{:.1f} %", f"Of all movement. Steering needs {USABLE_WRONG_PCT:g} % or less."
    ),
    "false_starts_per_min": Measure("False starts", "{:.1f} a minute", "The pointer set off while the person rested."),
    "drift_pct": Measure("Drift", "{:.1f} %", "Of the time at rest, the pointer was moving."),
    "start_s": Measure("Time to start", "{:.1f} s", "Median, from the cue. A miss counts as the whole look."),
    "stop_s": Measure("Time to stop", "{:.1f} s", "Median, from the end of a look."),
    "itr_bits_per_min": Measure("ITR", "{:.1f} bit/min", "Information transfer rate (Wolpaw), over whole looks."),
}
BLINKS = {
    "hold_recall_pct": Measure(
        "Held blinks detected", "{:.0f} %", f"These click. Clicking needs {USABLE_RECALL_PCT:g} %."
    ),
    "recall_pct": Measure("Ordinary blinks detected", "{:.0f} %", "These answer the keyboard's highlights."),
    "short_as_hold_pct": Measure(
        "Blinks taken for held", "{:.1f} %", f"Stray clicks. Clicking needs {USABLE_SHORT_AS_HOLD_PCT:g} % or less."
    ),
}


def shown(figures: Mapping[str, Any], key: str, missing: str = "–") -> str:
    """Formats one stored figure with its unit."""
    return missing if figures.get(key) is None else (LOOKS | BLINKS)[key].form.format(figures[key])


def figure_table(document: Document, measures: Mapping[str, Measure], figures: Mapping[str, Any]) -> None:
    rows = [(measure.name, shown(figures, key, "not measured"), measure.meaning) for key, measure in measures.items()]
    document.table(("Measure", "Result", "Meaning"), rows, (25, 16, 59))


def hertz(hz: float) -> str:
    return f"{round(hz, 2):g} Hz"
