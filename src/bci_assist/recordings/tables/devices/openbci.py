"""Recognises the OpenBCI GUI's text files, which name columns from version 5 and count channels from version 3."""

import re

from bci_assist.errors import UserError
from bci_assist.recordings.recording import check_size
from bci_assist.recordings.tables.columns import MARKER_NAME, SignalColumn, TableColumns, numbered
from bci_assist.recordings.tables.head import TableHead

POSITIONS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2", "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
# All but the first rate of each board need the WiFi shield.
CYTON_RATES = (250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0, 16000.0)
RATES = {4: (200.0, 400.0, 800.0, 1600.0, 3200.0, 6400.0, 12800.0), 8: CYTON_RATES, 16: (125.0, *CYTON_RATES)}
_CHANNEL = r"e[xe]g channel \d{1,4}"


def openbci_layout(head: TableHead) -> TableColumns | None:
    has_preamble = re.search(r"%\s*(openbci|obci)", head.preamble, re.I)
    if not (head.named("exg channel \\d+") or (has_preamble and (head.named(_CHANNEL) or not head.names))):
        return None
    rate, count = head.stated("sample rate"), head.stated("number of channels")
    check_size(head.path, count or 0, rate or 0, 0)
    if head.names:
        numbers = sorted((int(head.names[i].split()[-1]), i) for i in head.named(_CHANNEL))
        # Someone who has deleted channels has left the numbers of the rest.
        is_from_1 = [number for number, _ in numbers] == list(range(1, len(numbers) + 1)) and len(numbers) in RATES
        numbers = [(number - is_from_1, column) for number, column in numbers]
        index = head.named("sample ?index")
    else:
        numbers, index = [(number, number + 1) for number in range(_channel_count(head, count, rate))], [0]
    labels = POSITIONS + numbered(numbers[-1][0] + 1)[len(POSITIONS) :]
    eeg = tuple(SignalColumn(column, labels[number]) for number, column in numbers)
    times = head.times_among(sorted(set(range(head.width)) - {signal.column for signal in eeg}))
    markers = head.named(MARKER_NAME)
    if head.names and not markers and len(times) == 2 and times[1] - times[0] == 2:
        markers = [times[0] + 1]  # early releases of version 5 call it "Other"
    # The SD card gets every sample of a Daisy and the radio every other, so only time stamps tell those apart.
    possible = RATES.get(len(eeg), ()) if times or len(eeg) < 16 else ()
    return TableColumns(
        "OpenBCI GUI text",
        eeg,
        rates=possible if rate is None else (rate,),
        times=times,
        # A Ganglion numbers its packets, in a way that depends on its firmware and settings.
        counter=head.counter_in(index[0], 256, (1, 2)) if index and len(eeg) > 4 else None,
        markers=tuple(markers),
        spare_columns=1 if head.names else 4,  # the first versions wrote auxiliary values only now and then
    )


def _channel_count(head: TableHead, count: float | None, rate: float | None) -> int:
    room = min(head.times_among(range(1, head.width)), default=head.width) - 1
    if count is None:
        count = 4 if room < 8 or rate == RATES[4][0] else 8 if room < 16 else 16
    if not 1 <= count <= room:
        raise UserError(
            f"{head.path} should have {count:g} channels, but its rows have room for {room}. "
            "Use the file as the OpenBCI GUI saved it."
        )
    return int(count)
