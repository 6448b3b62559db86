"""Numbers a device's samples from their timestamps, counting the lost ones too."""

import numpy as np
from numpy.typing import NDArray

from bci_assist.values.eeg import Floats

WINDOW_S = 0.6
MEMORY_S = 10.0
# Until the stamps have shown how steady they are, only a gap this long is believed.
SURE_GAP_S, LEARNING_S = 0.3, 1.5


class TimestampNumbering:
    """Detects lost samples from timestamps, which many programs take on arrival, in bursts.

    A loss only makes timestamps run ahead of the count. How far they fall back is jitter; a loss is well beyond that.
    """

    def __init__(self) -> None:
        self._next = self._seen = 0
        self._recent: Floats = np.empty(0)
        self._jitter = 0.0

    def count(self, length: int, stamps: Floats | None, period: float) -> NDArray[np.int64]:
        lost = np.zeros(length, np.int64) if stamps is None else self._lost_before(stamps, period)
        numbers: NDArray[np.int64] = self._next + np.arange(length) + lost.cumsum()
        self._next = int(numbers[-1]) + 1
        return numbers

    def _lost_before(self, stamps: Floats, period: float) -> NDArray[np.int64]:
        joined = np.r_[self._recent if self._seen else stamps[0] - period, stamps]
        self._recent, self._seen = joined[-max(2, round(WINDOW_S / period)) :], self._seen + len(stamps)
        ahead = np.nan_to_num(joined - joined[0], posinf=0.0, neginf=0.0) - period * np.arange(len(joined))
        fall = min(float((np.maximum.accumulate(ahead) - ahead).max()), WINDOW_S)
        self._jitter = max(fall, self._jitter * np.exp(-len(stamps) * period / MEMORY_S))
        least = max(period / 2 + 2.5 * self._jitter, SURE_GAP_S if self._seen * period < LEARNING_S else 0.0)
        jumps = np.diff(ahead)[-len(stamps) :].clip(0, 1e9)
        return np.where(jumps > least, np.round(jumps / period), 0).astype(np.int64)
