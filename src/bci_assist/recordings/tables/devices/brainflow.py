"""Recognises BrainFlow's raw files. They have no header, so the column of the timestamp identifies the board."""

from typing import NamedTuple

import numpy as np

from bci_assist.recordings.channels import UNICORN_POSITIONS
from bci_assist.recordings.tables.columns import TableColumns, numbered, side_by_side
from bci_assist.recordings.tables.devices import muse, openbci
from bci_assist.recordings.tables.head import TableHead
from bci_assist.recordings.tables.timestamps import epoch_unit, rate_shown, steps_of


class BoardColumns(NamedTuple):
    name: str
    labels: tuple[str, ...]
    rates: tuple[float, ...]
    first_eeg: int = 1
    counter: tuple[int, int] | None = None  # its column and modulus
    is_shared: bool = False  # whether boards that run at 250 Hz have the same layout


_SYNTHETIC = BoardColumns(
    "synthetic board", (*UNICORN_POSITIONS, "F5", "F7", "F3", "F1", "F2", "F4", "F6", "F8"), (250,), counter=(0, 256)
)
_BY_TIME_COLUMN = {
    5: BoardColumns("Muse 2016", muse.POSITIONS, (256,), is_shared=True),
    6: BoardColumns("Muse 2 or S", muse.POSITIONS, (256,), is_shared=True),
    9: BoardColumns("Muse S Athena", muse.POSITIONS, (256,), is_shared=True),
    10: BoardColumns("Crown", ("CP3", "C3", "F5", "PO3", "PO4", "F6", "C4", "CP4"), (256,), is_shared=True),
    13: BoardColumns("Ganglion", openbci.POSITIONS[:4], (200,)),
    17: BoardColumns("Unicorn", UNICORN_POSITIONS, (250,), first_eeg=0, counter=(15, 2**32)),
    22: BoardColumns("Cyton", openbci.POSITIONS[:8], openbci.RATES[8], counter=(0, 256)),
    23: BoardColumns("Ganglion with WiFi", openbci.POSITIONS[:4], (1600, *openbci.RATES[4])),
    30: BoardColumns("Cyton and Daisy", openbci.POSITIONS, openbci.RATES[16], counter=(0, 256)),
    33: BoardColumns("FreeEEG32", numbered(32), (512,), counter=(0, 256)),
}
_MUSE_STEP_UV = 125 / 256


def brainflow_layout(head: TableHead, rate: float | None) -> TableColumns | None:
    if head.names:
        return None
    # The marker after the time stamp came with version 4.
    time = next((i for i in (head.width - 2, head.width - 1) if i > 0 and epoch_unit(head.values(i)) == 1), None)
    if time is None:
        return None
    shift = _row_numbers_in_front(head)
    board = _BY_TIME_COLUMN.get(time - shift)
    if not board or (board.is_shared and not _is_at_256_hz(head, time, rate, shift)):
        return None
    # The synthetic board has a temperature and a battery where a Daisy has an end byte and an analogue input.
    if time - shift == 30 and head.mostly(26 + shift, 30, 45) and not head.mostly(20 + shift, 192, 207):
        board = _SYNTHETIC
    return TableColumns(
        f"BrainFlow CSV ({board.name})",
        side_by_side(board.first_eeg + shift, board.labels),
        rates=board.rates,
        times=(time,),
        counter=board.counter and head.counter_in(board.counter[0] + shift, board.counter[1], (1, 2)),
        markers=tuple(range(time + 1, head.width)),
    )


def _row_numbers_in_front(head: TableHead) -> int:
    """Returns 1 if pandas has added a column of row numbers, under a header of `,0,1,2`, and otherwise 0."""
    above = head.dialect.split(head.preamble.rpartition("\n")[2])
    return int([cell.strip() for cell in above[:3]] == ["", "0", "1"])


def _is_at_256_hz(head: TableHead, time: int, rate: float | None, shift: int) -> bool:
    steps = head.values(1 + shift) / _MUSE_STEP_UV
    if np.any(steps % 256 > 0) and np.all(np.abs(steps - steps.round()) < 1e-3):
        return True
    return abs((rate or rate_shown(steps_of(head.values(time))) or 0) - 256) < 3
