"""Decides which column of a table holds the time, and what the sample rate is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bci_assist.errors import UserError
from bci_assist.recordings.recording import check_size
from bci_assist.recordings.tables.columns import TableColumns
from bci_assist.recordings.tables.dialect import Dialect
from bci_assist.recordings.tables.head import TableHead
from bci_assist.recordings.tables.timestamps import clock_period, clock_seconds, epoch_unit, rate_shown, steps_of
from bci_assist.values.eeg import Floats

_AGREES, _WORTH_A_WARNING = 0.25, 0.06  # shares of the rate
_FEWEST_ROWS = 500  # in fewer, bursts of samples can put the rate far out
_NO_PAUSES = "so a pause may go unnoticed."


@dataclass(frozen=True)
class TimeColumn:
    """A column of timestamps, and how to read it."""

    column: int
    unit: float | None  # in seconds; None for the time of day
    period: float = 0.0
    rate: float | None = None  # as the first rows show it

    def seconds(self, cells: Sequence[str], dialect: Dialect) -> Floats:
        return clock_seconds(cells) if self.unit is None else dialect.numbers(cells) * self.unit


@dataclass(frozen=True)
class TableTiming:
    """A table's sample rate, and its timestamps if they can be trusted."""

    rate: float
    stamps: TimeColumn | None  # None unless they can show a pause
    warnings: tuple[str, ...] = ()


def find_stamps(head: TableHead, columns: Sequence[int], rate: float | None) -> TimeColumn | None:
    """Returns the first time column that shows a rate. A spreadsheet may have rounded another to `1.62E+09`."""
    found = [_stamps(head, column, rate) for column in columns]
    return next((stamps for stamps in found if stamps.rate), None)


def find_timing(head: TableHead, layout: TableColumns, given: float | None) -> TableTiming:
    """Takes the rate from the user, the table or its device, and checks it against the timestamps."""
    stamps = find_stamps(head, layout.times, given or next(iter(layout.rates), None))
    shown = stamps.rate if stamps else None
    rate = given or _device_rate(layout.rates, shown, len(head.rows))
    if rate is None:
        hint = f" Its time stamps suggest about {shown:.4g}." if shown else ""
        raise UserError(f"{head.path} does not state its sample rate. Give the samples a second with --rate.{hint}")
    check_size(head.path, len(layout.signals), rate, 0)
    if rate < 1:
        raise UserError(f"{head.path} claims {rate:g} samples a second. Give the true number with --rate.")
    is_long = len(head.rows) >= _FEWEST_ROWS
    if not shown:
        lost = (f"The time stamps are rounded or unreadable, {_NO_PAUSES}",) if layout.times and is_long else ()
        return TableTiming(rate, None, lost)
    differs = f"The time stamps suggest {shown:.4g} Hz, not {rate:g} (if they are right, give that with --rate)"
    if abs(shown / rate - 1) > _AGREES:
        return TableTiming(rate, None, (f"{differs}, {_NO_PAUSES}",))
    return TableTiming(rate, stamps, (f"{differs}.",) if is_long and abs(shown / rate - 1) > _WORTH_A_WARNING else ())


def _device_rate(rates: Sequence[float], shown: float | None, rows: int) -> float | None:
    if not rates:
        return None
    # Lost packets make a rate look lower than it is.
    if len(rates) == 1 or not shown or 0.9 < shown / rates[0] < 1.1:
        return float(rates[0])
    if other := next((rate for rate in rates if abs(shown / rate - 1) < 0.04), None):
        return float(other)
    return float(rates[0]) if rows < _FEWEST_ROWS and abs(shown / rates[0] - 1) < _AGREES else None


def _stamps(head: TableHead, column: int, rate: float | None) -> TimeColumn:
    if head.is_clock(column):
        cells = head.cells(column)
        period = max(map(clock_period, cells[:5]))
        return TimeColumn(column, None, period, rate_shown(steps_of(clock_seconds(cells), period)))
    values = head.values(column)
    per_unit = rate_shown(steps_of(values))
    stamps = TimeColumn(column, 1.0)
    if not per_unit:
        return stamps
    unit = epoch_unit(values) or _unit_that_fits(per_unit, rate) or _unit_named(head, column)
    return replace(stamps, unit=unit, rate=per_unit / unit)


def _unit_that_fits(per_unit: float, rate: float | None) -> float | None:
    return next((unit for unit in (1.0, 1e-3, 1e-6, 1e-9) if rate and 0.1 < per_unit / unit / rate < 10), None)


def _unit_named(head: TableHead, column: int) -> float:
    words = " ".join((*head.names[column : column + 1], *head.units[column : column + 1]))
    return 1e-3 if re.search(r"(?<![a-z])ms|milli", words, re.I) else 1.0
