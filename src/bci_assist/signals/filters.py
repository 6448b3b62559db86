"""Causal filters and sliding windows, which keep their state from one chunk to the next."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import signal

from bci_assist.signals.mains import MAINS_HZ, aliased
from bci_assist.values.eeg import Chunk, Floats


class StreamFilter:
    """Applies second-order sections that block DC. The output does not depend on where the input is cut."""

    def __init__(self, sections: Floats) -> None:
        self._sections = sections
        self._state: Floats | None = None
        self._offset: Floats | float = 0.0

    def restart(self) -> None:
        self._state = None

    def __call__(self, samples: Floats) -> Floats:
        if not len(samples):
            return samples
        if self._state is None:
            # An electrode's offset is a huge step to a filter at rest, and would ring for seconds.
            self._offset = samples[0].copy()
            self._state = np.zeros((len(self._sections), 2, samples.shape[1]))
        filtered: Floats
        filtered, self._state = signal.sosfilt(self._sections, samples - self._offset, axis=0, zi=self._state)
        return filtered


def eeg_sections(rate: float, low: float, high: float | None = None) -> Floats:
    """Returns a band-pass with notches for both kinds of mains, so that nobody has to say which they have."""
    sections = [signal.butter(2, low, "highpass", fs=rate, output="sos")]
    if high is not None and high < 0.48 * rate:
        sections.append(signal.butter(4, high, "lowpass", fs=rate, output="sos"))
    for mains in MAINS_HZ:
        # Below twice the mains frequency, the hum folds back into the band.
        hum = min(aliased(mains, rate), 0.4999 * rate)
        sections.append(signal.tf2sos(*signal.iirnotch(hum, Q=hum / 1.5, fs=rate)))
    return np.vstack(sections)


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
        """Yields the time of each window's end, and the window as (time, channel)."""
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
