"""Reports change over time: from one calibration to the next, and in the daily checks."""

from collections.abc import Mapping, Sequence
from typing import Any

from bci_assist.profiles.calibration import Origin
from bci_assist.report.data import ReportData, local_time
from bci_assist.report.document import BLUE, ORANGE, Document
from bci_assist.report.measures import shown

LISTED, CHARTED = 7, 60
_COLUMNS = {
    "hit_pct": "Hits",
    "wrong_pct": "Wrong direction",
    "false_starts_per_min": "False starts",
    "itr_bits_per_min": "ITR",
    "hold_recall_pct": "Held blinks",
    "short_as_hold_pct": "Taken for held",
}
_CHARTED = {"hit_pct": ("Hits", "o-", BLUE), "hold_recall_pct": ("Held blinks detected", "s--", ORANGE)}

_Result = tuple[str, Mapping[str, Any], Origin]  # when, the figures, and their origin


def calibrations(document: Document, data: ReportData) -> None:
    results: list[_Result] = []
    seen = []
    for calibration in data.history:
        # A calibration carries over whichever part it did not measure, and that is no new result.
        if fresh := [part for part in (calibration.looks, calibration.blinks) if part and part not in seen]:
            seen += fresh
            figures = {key: value for part in fresh for key, value in part.quality.items()}
            results.append((max(part.made for part in fresh), figures, fresh[0].origin))
    if len(results) < 2:
        count = "has been one calibration" if results else "is no calibration"
        document.paragraph(f"There {count}, so there is nothing to compare yet.")
    else:
        _trend(document, results, "calibration")
        if data.history[-1] != data.calibration:
            document.paragraph("An earlier calibration has been restored: the rest of this report is about that one.")


def checks(document: Document, data: ReportData) -> None:
    if not data.checks:
        document.paragraph("No daily check has been done.")
        return
    _trend(document, [(check.made, check.figures, check.origin) for check in data.checks], "check")
    document.caption("A check has few trials, so one poor day means little. Calibrate again if several follow.")


def _trend(document: Document, results: Sequence[_Result], noun: str) -> None:
    # A fall from a simulation's figures to the person's own would look like a decline.
    known = [result for result in results if result[2].kind != "unknown"]
    compared = known or results
    charted = len(compared) > 2
    document.keep_together(220 if charted else 130)
    for key, (name, _, _) in _CHARTED.items():
        if len(values := [figures[key] for _, figures, _ in compared if key in figures]) > 1:
            document.paragraph(f"{name}: {values[0]:.0f} % in the first {noun}, and {values[-1]:.0f} % in the latest.")
    if charted:
        _draw(document, compared[-CHARTED:], noun)
    rows = [
        (local_time(made), origin.kind, *(shown(figures, key) for key in _COLUMNS))
        for made, figures, origin in results[-LISTED:]
    ]
    document.table(("When", "Origin", *_COLUMNS.values()), rows, (20, 12, 9, 12, 15, 15, 9, 11))
    cut = f"The latest {LISTED} of {len(results)}. " * (len(results) > LISTED)
    if len(known) < len(results):
        cut += "One of unknown origin may not be the person's own. "
        cut += "It is not compared with the others. " * bool(known)
    if note := cut + "A dash means not measured that time." * any("–" in row for row in rows):
        document.caption(note)


def _draw(document: Document, results: Sequence[_Result], noun: str) -> None:
    (chart,) = document.charts(1, 130)
    for key, (name, line, colour) in _CHARTED.items():
        places = [i for i, (_, figures, _) in enumerate(results) if key in figures]
        chart.plot(places, [results[i][1][key] for i in places], line, color=colour, label=name)
    ticks = range(len(results) - 1, -1, -(len(results) // 7 + 1))
    chart.set_xticks(ticks, [local_time(results[i][0])[:10] for i in ticks], fontsize=7)
    chart.set(xlabel=f"Each {noun}, in order", ylabel="%", ylim=(0, 105))
    chart.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))
