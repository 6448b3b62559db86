"""Describes what the columns of a table hold."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from bci_assist.recordings.tables.head import CounterColumn

TIME_NAME = r"(?!.*(zone|delta))(t|s|ms|secs?|seconds|ts|date.?time|(\w{1,9}[ _])?time.*)( ?[(\[].*)?"
MARKER_NAME = (
    r"(markers?|trig(ger)?s?|events?|stim(ulus)?|sti|status|annotations?|labels?)([ _]?(channel|code|id|\d+))?"
)


class SignalColumn(NamedTuple):
    """A column of EEG or EOG."""

    column: int
    label: str
    microvolts: float = 1.0  # µV per unit


@dataclass(frozen=True)
class TableColumns:
    """The use of each column of a table, and the rates that its device may have."""

    format: str
    eeg: tuple[SignalColumn, ...]
    eog: tuple[SignalColumn, ...] = ()
    rates: tuple[float, ...] = ()  # all that the device may have, the usual one first
    times: tuple[int, ...] = ()  # the best first
    counter: CounterColumn | None = None
    markers: tuple[int, ...] = ()
    spare_columns: int = 0  # how many more columns than usual a row may have
    warnings: tuple[str, ...] = ()

    @property
    def signals(self) -> tuple[SignalColumn, ...]:
        return self.eeg + self.eog


def side_by_side(first: int, labels: Iterable[str]) -> tuple[SignalColumn, ...]:
    """Returns signals with these labels in adjacent columns, from `first` on."""
    return tuple(SignalColumn(column, label) for column, label in enumerate(labels, first))


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"channel {number}" for number in range(1, count + 1))
