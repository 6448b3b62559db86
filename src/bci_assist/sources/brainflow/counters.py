"""Turns the packet counters of BrainFlow's boards, which each count in their own way, into sample numbers."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci_assist.sources.timing.timeline import TimestampNumbering
from bci_assist.values.eeg import Floats


class _PacketCounter(NamedTuple):
    wraps_at: int
    step: int = 1  # from one packet to the next
    samples: int = 1  # in a packet


_COUNTERS = {
    "synthetic|cyton": _PacketCounter(256),
    "cyton-daisy": _PacketCounter(256, step=2),
    "ganglion(-native)?": _PacketCounter(100, samples=2),  # the hundreds say how a packet is compressed
    "muse-(2|s|2016)(-bled)?": _PacketCounter(2**16, samples=12),
    "unicorn": _PacketCounter(2**16),
}


class BrainFlowNumbering:
    """Numbers a board's samples, counting lost ones. A board with an unknown counter is numbered by timestamps."""

    def __init__(self, board: str, rate: float) -> None:
        self._counter = next((each for names, each in _COUNTERS.items() if re.fullmatch(names, board)), None)
        self._rate, self._by_stamps = rate, TimestampNumbering()
        self._before: Floats | None = None
        self._last = -1

    def count(self, counters: Floats, stamps: Floats) -> NDArray[np.int64]:
        both = np.nan_to_num(np.array([counters, stamps])).clip(-1e12, 1e12)
        if self._counter is None:
            return self._by_stamps.count(len(stamps), both[1], 1 / self._rate)
        wraps_at, step, samples = self._counter
        moved, waited = np.diff(both, prepend=both[:, :1] if self._before is None else self._before)
        lost = np.maximum(moved % wraps_at // step - 1, 0) * samples
        # Only the elapsed time shows how often the counter wrapped in a gap, or that it merely stepped back.
        turn = wraps_at // step * samples
        lost += (lost > 0) * turn * np.round((waited * self._rate - lost) / turn)
        numbers: NDArray[np.int64] = self._last + (1 + lost.clip(0, 1e9).astype(np.int64)).cumsum()
        self._before, self._last = both[:, -1:], int(numbers[-1])
        return numbers
