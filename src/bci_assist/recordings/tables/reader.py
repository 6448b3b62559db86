"""Opens a table. It is read once for its length, markers and pauses, and again whenever its samples are wanted."""

from pathlib import Path

import numpy as np

from bci_assist.recordings.decodable import BRIDGED_S
from bci_assist.recordings.errors import cut_short, no_samples
from bci_assist.recordings.recording import LONGEST_S, Breaks, OpenRecording, check_size
from bci_assist.recordings.tables.columns import TableColumns
from bci_assist.recordings.tables.devices.brainflow import brainflow_layout
from bci_assist.recordings.tables.devices.muse import mind_monitor_layout, muse_lsl_layout
from bci_assist.recordings.tables.devices.openbci import openbci_layout
from bci_assist.recordings.tables.devices.unicorn import unicorn_layout
from bci_assist.recordings.tables.gaps import GapFinder
from bci_assist.recordings.tables.head import TableHead, read_head
from bci_assist.recordings.tables.plain import plain_layout
from bci_assist.recordings.tables.rows import MarkerColumn, RowReader
from bci_assist.recordings.tables.timing import TableTiming, find_timing
from bci_assist.values.eeg import StreamInfo


def open_table(path: Path, rate: float | None) -> OpenRecording:
    """Opens a table of text. `rate` overrides the one that the table states or its device has."""
    with np.errstate(all="ignore"):  # any cell may hold 1e308
        head = read_head(path)
        layout = _layout(head, rate)
        check_size(path, len(layout.signals), 0, 0)
        timing = find_timing(head, layout, rate)
        _refuse_if_plainly_too_long(head, timing.rate)
        return _scan(head, layout, timing)


def _layout(head: TableHead, rate: float | None) -> TableColumns:
    return (
        openbci_layout(head)
        or mind_monitor_layout(head)
        or muse_lsl_layout(head)
        or brainflow_layout(head, rate)
        or unicorn_layout(head, rate)
        or plain_layout(head)
    )


def _refuse_if_plainly_too_long(head: TableHead, rate: float) -> None:
    longest_row = max(sum(map(len, row)) + 3 * len(row) for row in head.rows)
    seconds = head.path.stat().st_size / longest_row / rate
    if seconds > 2 * LONGEST_S:  # UTF-16 takes twice the room
        check_size(head.path, 0, 0, round(seconds))


def _scan(head: TableHead, layout: TableColumns, timing: TableTiming) -> OpenRecording:
    rate, stamps, counter = timing.rate, timing.stamps, layout.counter
    reader, gaps, samples = RowReader(head, layout), GapFinder(timing, counter), 0
    markers = [MarkerColumn(column, head.dialect) for column in layout.markers]
    for block in reader.blocks():
        samples += len(block.samples)
        check_size(head.path, 0, 0, samples / rate)
        nothing = np.zeros(len(block.samples))
        gaps.feed(
            stamps.seconds(block.sample_cells(stamps.column), head.dialect) if stamps else nothing,
            head.dialect.numbers(block.sample_cells(counter.column)) if counter else nothing,
        )
        for column in markers:
            column.feed(block)
    if not samples:
        raise no_samples(head.path)
    gaps.finish()
    breaks = Breaks(gaps.missing)
    check_size(head.path, 0, 0, breaks.position(samples) / rate)
    notes = [note for column in markers for note in column.annotations(breaks, rate)]
    return OpenRecording(
        layout.format,
        StreamInfo(rate, tuple(signal.label for signal in layout.signals)),
        len(layout.eeg),
        samples,
        lambda: breaks.place(block.samples for block in RowReader(head, layout).blocks()),
        tuple(sorted(notes, key=lambda note: note.onset)),
        tuple(pause for pause in breaks.pauses(rate) if pause.seconds > BRIDGED_S),
        (*layout.warnings, *timing.warnings, *gaps.warnings, *_faults(reader, gaps, samples, rate)),
    )


def _faults(reader: RowReader, gaps: GapFinder, samples: int, rate: float) -> list[str]:
    faults = []
    if short := [count for _, count in gaps.missing if count / rate <= BRIDGED_S]:
        faults.append(f"Samples lost in short gaps, which are bridged: {sum(short)}.")
    if reader.first_missing:
        faults.append(f"Some values are missing, first on line {reader.first_missing}.")
    if reader.first_text_line:
        faults.append(f"Lines of words among the samples are left out, first line {reader.first_text_line}.")
    if reader.is_cut:
        faults.append(cut_short(samples / rate))
    return faults
