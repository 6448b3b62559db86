"""The sliding window under every decoder that judges a fixed stretch of signal."""

import math
from collections.abc import Iterator

import numpy as np

from bci_assist.signals.filters import StreamFilter
from bci_assist.values.eeg import Chunk, Floats


class SlidingWindow:
    """Yields the latest `seconds` of filtered signal `per_second` times a second, once that much has come unbroken."""

    def __init__(self, rate: float, seconds: float, per_second: float, prefilter: StreamFilter | None = None) -> None:
        self.length = round(seconds * rate)
        self._rate = rate
        self._per_second = per_second
        self._prefilter = prefilter
        self._kept: Floats | None = None
        self._end = 0

    def slide(self, chunk: Chunk) -> Iterator[tuple[float, Floats]]:
        """Each window as (time, channel), with the time of its end."""
        if self._kept is None or chunk.start != self._end:
            self._kept = chunk.samples[:0]
            if self._prefilter:
                self._prefilter.restart()
        fresh = self._prefilter(chunk.samples) if self._prefilter else chunk.samples
        # One memory layout, so that sums are rounded alike however the input was cut.
        joined = np.ascontiguousarray(np.concatenate([self._kept, fresh]))
        self._kept, self._end = joined[-self.length :], chunk.end
        first = chunk.end - len(joined)
        return (
            (end / self._rate, joined[end - first - self.length : end - first])
            for end in self._ends(max(chunk.start + 1, first + self.length), chunk.end)
        )

    def _ends(self, earliest: int, latest: int) -> Iterator[int]:
        hop = self._rate / self._per_second
        for update in range(math.floor(earliest / hop) - 1, math.ceil(latest / hop) + 1):
            if earliest <= (end := round(update * hop)) <= latest:
                yield end
