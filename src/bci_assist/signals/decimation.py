"""Bringing a fast amplifier's signal down to a rate that the decoders take."""

import math
from dataclasses import replace

import numpy as np

from bci_assist.signals.health import HoldLastValue
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

HIGHEST_RATE = 2000.0
_SPAN = 6  # the filter's length in output samples; half of it is the delay, 3 ms or so


class Decimator:
    """Causal, and the output does not depend on where the input is cut."""

    def __init__(self, info: StreamInfo) -> None:
        self._factor = _factor(info.rate)
        self.info = replace(info, rate=info.rate / self._factor)
        length = _SPAN * self._factor + 1
        taps = np.sinc((np.arange(length) - length // 2) * 0.8 / self._factor) * np.blackman(length)
        self._taps = taps / taps.sum()
        self._mend = HoldLastValue(len(info.labels))
        self._past: Floats = np.empty((0, len(info.labels)))
        self._end: int | None = None

    def feed(self, chunk: Chunk) -> Chunk | None:
        if self._factor == 1:
            return chunk
        if not len(chunk.samples):
            return None
        mended, reach = self._mend(chunk.samples), len(self._taps) - 1
        past = self._past if chunk.start == self._end else np.repeat(mended[:1], reach, axis=0)
        joined = np.concatenate([past, mended])
        self._past, self._end = joined[-reach:], chunk.end
        skip = -chunk.start % self._factor
        if skip >= len(mended):
            return None
        # Filtering the differences from the newest sample leaves a flat or railed channel exactly as it is.
        newest = mended[skip :: self._factor]
        change = np.zeros(newest.shape)
        for offset, tap in enumerate(self._taps, skip):
            change += tap * (joined[offset :: self._factor][: len(newest)] - newest)
        raw = chunk.samples[skip :: self._factor]
        clock = None if chunk.clock is None else chunk.clock + skip / (self.info.rate * self._factor)
        return Chunk((chunk.start + skip) // self._factor, np.where(raw == newest, newest + change, raw), clock)


def _factor(rate: float) -> int:
    """One that leaves a whole number of samples a second, if there is one."""
    least = max(1, math.ceil(round(rate) / HIGHEST_RATE))
    return next((factor for factor in range(least, 2 * least) if rate % factor == 0), least)
