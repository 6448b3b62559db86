"""Changes a stream's rate: by a whole factor for a fast amplifier, or slightly, to follow another clock."""

import math
from dataclasses import replace

import numpy as np

from bci_assist.signals.health import HoldLastValue
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

HIGHEST_RATE = 2000.0
_SPAN = 6  # the filter's length in output samples; half of it is the delay, 3 ms or so


class Decimator:
    """Lowers a fast stream's rate to one that the decoders take. It is causal, and chunking changes nothing."""

    def __init__(self, info: StreamInfo) -> None:
        self._factor = _factor(info.rate)
        self.info = replace(info, rate=info.rate / self._factor)
        length = _SPAN * self._factor + 1
        taps = np.sinc((np.arange(length) - length // 2) * 0.8 / self._factor) * np.blackman(length)
        self._taps = taps / taps.sum()
        self._hold_last = HoldLastValue(len(info.labels))
        self._past: Floats = np.empty((0, len(info.labels)))
        self._end: int | None = None

    def feed(self, chunk: Chunk) -> Chunk | None:
        if self._factor == 1:
            return chunk
        if not len(chunk.samples):
            return None
        finite, reach = self._hold_last(chunk.samples), len(self._taps) - 1
        past = self._past if chunk.start == self._end else np.repeat(finite[:1], reach, axis=0)
        joined = np.concatenate([past, finite])
        self._past, self._end = joined[-reach:], chunk.end
        skip = -chunk.start % self._factor
        if skip >= len(finite):
            return None
        # Filtering the differences from the newest sample leaves a flat or railed channel exactly as it is.
        newest = finite[skip :: self._factor]
        change = np.zeros(newest.shape)
        for offset, tap in enumerate(self._taps, skip):
            change += tap * (joined[offset :: self._factor][: len(newest)] - newest)
        raw = chunk.samples[skip :: self._factor]
        clock = None if chunk.clock is None else chunk.clock + skip / (self.info.rate * self._factor)
        return Chunk((chunk.start + skip) // self._factor, np.where(raw == newest, newest + change, raw), clock)


def _factor(rate: float) -> int:
    """Returns a decimation factor, if possible one that leaves a whole number of samples a second."""
    least = max(1, math.ceil(round(rate) / HIGHEST_RATE))
    return next((factor for factor in range(least, 2 * least) if rate % factor == 0), least)


class Resampler:
    """Reads a stream between its samples, by cubic interpolation. At a step of exactly 1, samples pass at once."""

    def __init__(self) -> None:
        self.position = 0.0  # of the next output, counted from the next input
        self._kept: Floats | None = None

    def feed(self, samples: Floats, step: float) -> Floats:
        joined = np.vstack([np.repeat(samples[:1], 4, axis=0) if self._kept is None else self._kept, samples])
        self._kept = joined[-4:]
        if step == 1 and self.position == 0:
            return samples
        places = self.position + step * np.arange(max(0, np.ceil((len(samples) - 2 - self.position) / step)))
        self.position += step * len(places) - len(samples)
        rows = np.minimum(np.floor(places).astype(int) + 4, len(joined) - 3)
        u = (places + 4 - rows)[:, np.newaxis]
        before, here, then, after = (joined[rows + i] for i in (-1, 0, 1, 2))
        # Written in differences, so that a flat channel stays exactly flat.
        a, b, c = before - here, then - here, after - here
        between: Floats = here + u * (u - 1) * ((u + 1) * c - (u - 2) * a) / 6 - (u + 1) * u * (u - 2) * b / 2
        return between
