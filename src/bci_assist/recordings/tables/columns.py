"""What a table's columns hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bci_assist.recordings.tables.head import TableHead
from bci_assist.recordings.tables.timestamps import epoch_unit

TIME_NAME = r"(?!.*(zone|delta))(t|s|ms|secs?|seconds|ts|date.?time|(\w{1,9}[ _])?time.*)( ?[(\[].*)?"
MARKER_NAME = (
    r"(markers?|trig(ger)?s?|events?|stim(ulus)?|sti|status|annotations?|labels?)([ _]?(channel|code|id|\d+))?"
)


class SignalColumn(NamedTuple):
    column: int
    label: str
    microvolts: float = 1.0  # in one of its units


class CounterColumn(NamedTuple):
    column: int
    modulus: int
    step: int = 1


@dataclass(frozen=True)
class TableColumns:
    format: str
    eeg: tuple[SignalColumn, ...]
    eog: tuple[SignalColumn, ...] = ()
    rates: tuple[float, ...] = ()  # all that the device may have, the usual one first
    times: tuple[int, ...] = ()  # the best first
    counter: CounterColumn | None = None
    markers: tuple[int, ...] = ()
    spare_columns: int = 0  # that a row may have beyond the usual ones
    warnings: tuple[str, ...] = ()

    @property
    def signals(self) -> tuple[SignalColumn, ...]:
        return self.eeg + self.eog


def side_by_side(first: int, labels: Iterable[str]) -> tuple[SignalColumn, ...]:
    return tuple(SignalColumn(column, label) for column, label in enumerate(labels, first))


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"channel {number}" for number in range(1, count + 1))


def counter_in(
    head: TableHead, column: int, modulus: int = 2**32, steps: tuple[int, ...] = (1,)
) -> CounterColumn | None:
    """None unless the column does count the samples."""
    rises = np.diff(head.values(column)) % modulus
    return next(
        (CounterColumn(column, modulus, step) for step in steps if (rises == step).sum() > 0.7 * len(rises)), None
    )


def times_among(head: TableHead, columns: Iterable[int]) -> tuple[int, ...]:
    """Those that hold the time since 1970, and then those that hold the time of day."""
    found = [(head.is_clock(i), i) for i in columns if head.is_clock(i) or epoch_unit(head.values(i))]
    return tuple(column for _, column in sorted(found))


def mostly(head: TableHead, column: int, low: float, high: float) -> bool:
    values = head.values(column)
    return bool(((values >= low) & (values <= high)).mean() > 0.7)


def looks_like_markers(head: TableHead, column: int) -> bool:
    return mostly(head, column, 0, 0) and not np.nan_to_num(head.values(column) % 1).any()
