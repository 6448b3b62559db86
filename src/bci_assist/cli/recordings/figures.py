"""Prints the scores of `calibrate` and `evaluate` as text."""

from collections.abc import Mapping
from typing import Any

_LINES = {
    "hit_pct": "Looks detected:         {:.0f} %",
    "wrong_pct": "Wrong direction:        {:.1f} % of the movement",
    "start_s": "Time to start:          {:.1f} s",
    "stop_s": "Time to stop:           {:.1f} s",
    "drift_pct": "Drift at rest:          {:.1f} % of the time",
    "false_starts_per_min": "False starts:           {:.1f} a minute",
    "error_px": "Mean error:             {:.0f} px",
    "centre_error_px": "Guessing the centre:    {:.0f} px",
    "itr_bits_per_min": "Information rate (ITR): {:.1f} bit/min",
    "recall_pct": "Blinks detected:        {:.0f} %",
    "precision_pct": "Reports that were true: {:.0f} %",
    "hold_recall_pct": "Held blinks detected:   {:.0f} %",
    "short_as_hold_pct": "Blinks taken for holds: {:.1f} %",
    "false_holds_per_min": "False holds:            {:.2f} a minute",
}


def print_figures(figures: Mapping[str, Any]) -> None:
    for name, line in _LINES.items():
        if name in figures:
            print(" ", line.format(figures[name]))


def confusion_table(counts: Mapping[tuple[Any, Any], int]) -> dict[str, dict[str, int]]:
    """Returns the counts by what was meant, and then by what was reported."""
    meant = sorted({meant for meant, _ in counts})
    reported = [*sorted({*meant, *(chosen for _, chosen in counts)} - {None}), None]
    return {_name(row): {_name(column): counts.get((row, column), 0) for column in reported} for row in meant}


def print_table(table: Mapping[str, Mapping[str, int]]) -> None:
    for number, (meant, row) in enumerate(table.items()):
        if not number:
            print(f"  {'meant / reported':<18}", *(f"{name:>8}" for name in row))
        print(f"  {meant:<18}", *(f"{count:>8}" for count in row.values()))


def _name(label: float | str | None) -> str:
    return "none" if label is None else label if isinstance(label, str) else f"{label:g}"
