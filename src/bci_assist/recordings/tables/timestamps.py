"""Parses a table's timestamps, and estimates the sample rate from them."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from bci_assist.values.eeg import Floats

COARSEST_S = 1.5  # stamps that move in larger steps than this cannot show a pause
_CLOCK = re.compile(
    r"'?(?:(?P<day>\d{1,4}[-/. ](?:\d\d?|[a-z]{3,9})[-/. ]\d{1,4})[ t,]{1,2})?"
    r"(?:(?P<h>\d\d?):)?(?P<m>\d\d?):(?P<s>\d\d(?:[.,]\d{1,12})?)"
    r" ?(?P<half>[ap]m)?(?:z|[-+]\d\d:?\d\d)?",
    re.I,
)
_ROWS_COMPARED = 512
_YEARS_2001_TO_2096 = (1e9, 4e9)


def is_clock(cell: str) -> bool:
    """Whether a cell is a time of day, with or without a date."""
    return ":" in cell and bool(_CLOCK.fullmatch(cell.strip()))


def clock_seconds(cells: Sequence[str]) -> Floats:
    return np.array([_seconds(cell) for cell in cells], float)


def clock_period(cell: str) -> float:
    """Returns the seconds after which this clock wraps, or 0. A spreadsheet may keep only `19:18.8` of a date."""
    found = _CLOCK.fullmatch(cell.strip())
    if not found or _days(found["day"]):
        return 0.0
    return 86400.0 if found["h"] else 3600.0


def epoch_unit(values: Floats) -> float | None:
    """Returns the seconds per unit if these values are Unix times, and otherwise None."""
    known = np.sort(values[np.isfinite(values)])
    if len(known):
        low, middle = known[len(known) // 10], known[len(known) // 2]
        for unit in (1.0, 1e-3, 1e-6, 1e-9):
            if _YEARS_2001_TO_2096[0] < middle * unit < _YEARS_2001_TO_2096[1] and (middle - low) * unit < 1e6:
                return unit
    return None


def steps_of(times: Floats, period: float = 0.0) -> Floats:
    """Returns the steps between timestamps. A missing one, or a lone outlier, takes a neighbour's value."""
    known = np.isfinite(times)
    if known.sum() < 2:
        return np.zeros(max(0, len(times) - 1))
    times = times[np.maximum.accumulate(np.where(known, np.arange(len(times)), known.argmax()))]
    if period:
        times = np.unwrap(times, discont=0.9 * period, period=period)
    times[1:-1] = np.sort([times[:-2], times[1:-1], times[2:]], axis=0)[1]
    if abs(times[0]) < 1e8 < times[1]:  # some programs write a first row before they have the time
        times[0] = times[1]
    return np.diff(times)


def rate_shown(steps: Floats) -> float | None:
    """Returns the rows per unit of time, ignoring pauses, or None if there are too few distinct timestamps."""
    rising = np.sort(steps[steps > 0])
    if len(rising) < 3:
        return None
    # Samples come in bursts, and only the last of each is on time. Those make long steps often; a pause is rare.
    longest_usual = rising[-min(max(3, len(steps) // 300), len(rising) // 2 + 1)]
    ends = np.flatnonzero(steps > steps.clip(0, longest_usual).mean() / 2)
    if len(ends) < 3:
        return None
    times = np.concatenate([[0], np.cumsum(steps)])[ends]
    apart = max(1, min(len(ends) // 8, _ROWS_COMPARED * len(ends) // len(steps)))
    periods = np.sort((times[apart:] - times[:-apart]) / (ends[apart:] - ends[:-apart]))
    rate = float(1 / periods[len(periods) // 4 : max(1, 3 * len(periods) // 4)].mean())
    return rate if 0 < rate < math.inf else None


def _seconds(cell: str) -> float:
    found = _CLOCK.fullmatch(cell.strip())
    if not found or (found["day"] and not found["h"]):  # a date, hours and minutes: too coarse
        return math.nan
    hours = int(found["h"] or 0)
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].lower() == "pm")
    return _days(found["day"]) * 86400 + hours * 3600 + int(found["m"]) * 60 + float(found["s"].replace(",", "."))


@lru_cache(maxsize=8)
def _days(day: str | None) -> int:
    """Returns the days since 1970, or 0 for an ambiguous date such as 01/02/2024."""
    try:
        return (date.fromisoformat(day or "") - date(1970, 1, 1)).days
    except ValueError:
        return 0
