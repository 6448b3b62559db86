"""Recognises Unicorn Recorder's CSV: eight channels of EEG, then whichever other signals its settings select."""

from bci_assist.recordings.channels import UNICORN_POSITIONS
from bci_assist.recordings.tables.columns import MARKER_NAME, TIME_NAME, SignalColumn, TableColumns, side_by_side
from bci_assist.recordings.tables.head import TableHead

_FORMAT, _RATES = "Unicorn Recorder CSV", (250.0,)
_COUNTER = "cnt|counter"
_TYPICAL_NAMES = "cnt|bat|valid|dt|validation indicator|battery level|(acc|gyr|accelerometer|gyroscope) x"
# Three columns each for the accelerometer and the gyroscope, and the battery is before the counter or after it.
_COUNTER_COLUMNS = (8, 9, 11, 12, 14, 15)
_ASSUMED = "Only the columns' names say that this is from a Unicorn. If its rate is not 250 Hz, give it with --rate."


def unicorn_layout(head: TableHead, rate: float | None) -> TableColumns | None:
    return _with_header(head, rate) if head.names else _without_header(head)


def _with_header(head: TableHead, rate: float | None) -> TableColumns | None:
    found = [head.named(rf"eeg[ _]?{n}( ?[(\[].v[)\]])?|{site}") for n, site in enumerate(UNICORN_POSITIONS, 1)]
    if not all(found) or head.named(r"eeg[ _]?[09]"):
        return None
    is_sure = bool(head.named(_TYPICAL_NAMES))
    if not is_sure and len(head.named(r"eeg \d|trig|status")) < len(head.names):
        return None
    counters = head.named(_COUNTER)
    return TableColumns(
        _FORMAT,
        tuple(SignalColumn(columns[0], site) for columns, site in zip(found, UNICORN_POSITIONS, strict=True)),
        rates=_RATES,
        times=tuple(head.named(TIME_NAME)),
        counter=head.counter_in(counters[0]) if counters else None,
        markers=tuple(head.named(MARKER_NAME)),
        warnings=() if is_sure or rate else (_ASSUMED,),
    )


def _without_header(head: TableHead) -> TableColumns | None:
    for column in _COUNTER_COLUMNS:
        if column < head.width <= column + 5 and (counter := head.counter_in(column)):
            is_valid_flag = any(head.mostly(column + i, 1, 1) for i in (1, 2))
            if is_valid_flag or (column in (14, 15) and any(head.mostly(i, 1, 100) for i in {14, 15} - {column})):
                last = head.width - 1
                markers = (last,) if last > column and head.looks_like_markers(last) else ()
                return TableColumns(
                    _FORMAT, side_by_side(0, UNICORN_POSITIONS), rates=_RATES, counter=counter, markers=markers
                )
    return None
