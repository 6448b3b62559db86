"""Reads a table from no known device. Its columns are identified by their names or, failing that, their values."""

import re
from dataclasses import replace

import numpy as np

from bci_assist.recordings.channels import Channel, group_channels
from bci_assist.recordings.errors import no_eeg
from bci_assist.recordings.tables.columns import MARKER_NAME, TIME_NAME, SignalColumn, TableColumns, numbered
from bci_assist.recordings.tables.head import CounterColumn, TableHead
from bci_assist.signals.positions import known_position
from bci_assist.values.eeg import Floats, microvolts_in

_FORMAT = "plain table"
_RATE = r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|(?<![^\n])\W{0,3}(?:s?rate|sfreq|fs)"
_COUNTER = r"(sample|packet|package|frame)s?([ _]?(index|counter|count|number|num|no|id))?|counter|count|cnt|index|n"
_UNIT = re.compile(r" ?[(\[]([^()\[\]]{1,12})[)\]]$|[ _/]([uµμmn]?V)$", re.I)
_NUMBERED = re.compile(r"(eeg|exg|e|ch|chan|channel)[ _.-]?\d+|eeg.*", re.I)
_FEWEST_ROWS = 20  # EEG never rises without a fall for this many rows
_LEAST_UV = 0.2


def plain_layout(head: TableHead) -> TableColumns:
    layout = _by_name(head) if head.names else _by_values(head)
    if not layout.signals:
        raise no_eeg(head.path, ", ".join(filter(None, head.names))[:120])
    rate = head.stated(_RATE)
    largest = max(np.nan_to_num(np.abs(head.values(s.column))).max() * s.microvolts for s in layout.signals)
    small = "The values are too small for microvolts. If they are volts, say so in the header, as in: O1 (V)."
    return replace(
        layout,
        rates=() if rate is None else (rate,),
        warnings=layout.warnings + ((small,) if 0 < largest < _LEAST_UV else ()),
    )


def _by_name(head: TableHead) -> TableColumns:
    times, markers, counters = head.named(TIME_NAME), head.named(MARKER_NAME), head.named(_COUNTER)
    channels = {
        i: _channel(head, i) for i, name in enumerate(head.names) if name and i not in times + markers + counters
    }
    columns = [i for i in channels if np.isfinite(head.values(i)).any()]
    groups = group_channels([channels[i] for i in columns])
    eeg, eog = [columns[i] for i in groups.eeg], [columns[i] for i in groups.eog]
    # Beside columns that are named as electrodes, the others are something else.
    named = [i for i in eeg if known_position(channels[i].label) or _NUMBERED.fullmatch(channels[i].label)]
    kept = named or [i for i in eeg if not _counts_or_keeps_time(head, i)]
    placed = kept + [columns[i] for i in groups.spare]
    others = ", ".join(head.names[i] for i in columns if i not in placed and group_channels([channels[i]]).eeg)[:120]

    def signals(chosen: list[int]) -> tuple[SignalColumn, ...]:
        return tuple(SignalColumn(i, channels[i].label, microvolts_in(channels[i].unit)) for i in chosen)

    return TableColumns(
        _FORMAT,
        signals(kept),
        signals(eog),
        times=tuple(times),
        counter=_counter(head, counters),
        markers=(*markers, *(columns[i] for i in groups.triggers)),
        warnings=(f"Not taken for EEG: {others}. To use such a column, name it by its position.",) if others else (),
    )


def _by_values(head: TableHead) -> TableColumns:
    columns = [i for i in range(head.width) if np.isfinite(head.values(i)).mean() > 0.5 or head.is_clock(i)]
    keeping = [i for i in columns if _counts_or_keeps_time(head, i)]
    eeg = [i for i in columns if i not in keeping]
    markers = [eeg.pop()] if len(eeg) > 1 and head.looks_like_markers(eeg[-1]) else []
    others = ", ".join(str(i + 1) for i in range(head.width) if i not in eeg)
    but = f" but {others}" if others else ""
    return TableColumns(
        _FORMAT,
        tuple(SignalColumn(column, label) for column, label in zip(eeg, numbered(len(eeg)), strict=True)),
        times=tuple(i for i in keeping if not _counter(head, [i]) or head.times_among([i])),
        counter=_counter(head, keeping),
        markers=tuple(markers),
        warnings=(f"With no header, every column{but} is taken for EEG. If that is wrong, add a row of names.",),
    )


def _channel(head: TableHead, column: int) -> Channel:
    name = head.names[column]
    if (found := _UNIT.search(name)) and found.start():
        unit = found[1] or found[2]
        # The brackets in "Channel 1 (O1)" hold a position.
        return Channel(unit) if known_position(unit) else Channel(name[: found.start()], unit)
    return Channel(name, head.units[column] if column < len(head.units) else "")


def _counter(head: TableHead, columns: list[int]) -> CounterColumn | None:
    for column in columns:
        if counter := head.counter_in(column):
            values = head.values(column)
            return (
                counter._replace(modulus=int(np.nanmax(values) - np.nanmin(values)) + 1) if _wraps(values) else counter
            )
    return None


def _wraps(values: Floats) -> bool:
    return bool((np.diff(values) < 0).any() and np.nanmax(np.abs(values)) < 2**32)


def _counts_or_keeps_time(head: TableHead, column: int) -> bool:
    steps = np.diff(head.values(column))
    is_even = len(steps) > 1 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0)
    only_rises = len(steps) >= _FEWEST_ROWS and not (steps < 0).any() and (steps > 0).mean() > 0.5
    counts = len(steps) >= _FEWEST_ROWS and head.counter_in(column)
    # An electrode that drifts can rise for a whole file too, but time stands at the edge of a table.
    is_at_edge = column in (0, 1, head.width - 2, head.width - 1)
    return bool(head.times_among([column]) or counts or (is_at_edge and (only_rises or (is_even and column == 0))))
