"""Reads from one of MNE's `Raw` objects without loading it whole."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bci_assist.recordings.markers import TriggerChannel
from bci_assist.recordings.recording import VALUES_AT_ONCE
from bci_assist.values.eeg import Floats


def raw_pieces(raw: Any, channels: Sequence[int], begin: int, end: int) -> Iterator[Floats]:
    """Yields these channels' rows from `begin` to `end`, in pieces of bounded size."""
    rows = max(1, VALUES_AT_ONCE // len(raw.ch_names))
    for start in range(begin, end, rows):
        yield raw.get_data(list(channels), start, min(start + rows, end), verbose="critical").T


def trigger_markers(raw: Any, channels: Sequence[int], end: int) -> list[tuple[int, str]]:
    """Returns the row and the code of each marker in these trigger channels."""
    triggers = [TriggerChannel() for _ in channels]
    for piece in raw_pieces(raw, channels, 0, end) if channels else ():
        for trigger, values in zip(triggers, piece.T, strict=True):
            trigger.feed(np.round(values))
    return [marker for trigger in triggers for marker in trigger.found]
