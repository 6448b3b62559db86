"""Fits EEG into EDF's 16 bits.

These span ±8 mV in steps of 0.24 µV, but an electrode's offset reaches ±187 mV and drifts. Where the whole recording is
known and fits, each channel gets a range of its own and nothing is altered. Otherwise a baseline is subtracted that
follows the signal so slowly that a held blink sags by 3 % a second. That absorbs drift of up to 250 µV a second. A
channel that leaves the range even so, as when its electrode is put back, is recentred at once.
"""

import math

import numpy as np
from scipy import signal

from bci_assist.recordings.edf.header import Scale
from bci_assist.values.eeg import Floats

LIMIT_UV = 8000.0
HIGH_PASS_HZ = 0.005
# Real EEG is never this small on every channel: such a stream is in volts, or in no unit at all.
_TOO_QUIET_UV = 0.5
_USUAL_UV = 10.0


def exact_scale(samples: Floats) -> Scale | None:
    """Returns ranges that hold the samples unaltered, if they are no coarser than removing the baseline."""
    limit = _limit(samples)
    ends = [_round_outwards(float(column.min()), float(column.max())) for column in samples.T]
    if any(not 0 < high - low <= 2 * limit or max(len(f"{low:.7g}"), len(f"{high:.7g}")) > 8 for low, high in ends):
        return None
    return Scale([low for low, _ in ends], [high for _, high in ends])


class BaselineRemover:
    """A slow high-pass filter that keeps each channel within the range of `scale`."""

    def __init__(self, rate: float, first: Floats) -> None:
        self._limit = _limit(first)
        self._kept = math.exp(-2 * math.pi * HIGH_PASS_HZ / rate)
        self._baseline = np.median(first, axis=0)
        channels = first.shape[1]
        remark = "DC offset removed; steps back to 0 at each 'recentred' annotation"
        self.scale = Scale([-self._limit] * channels, [self._limit] * channels, f"HP:{HIGH_PASS_HZ}Hz", remark)

    def __call__(self, samples: Floats) -> tuple[Floats, dict[int, int]]:
        """Returns the filtered samples, and the row at which each channel was recentred, at most once a call."""
        baselines = self._follow(samples, self._baseline)
        outside = np.abs(samples - baselines) > self._limit
        recentred = {int(channel): int(outside[:, channel].argmax()) for channel in np.flatnonzero(outside.any(axis=0))}
        for channel, row in recentred.items():  # only once, or a loose electrode would make this endless
            rest = samples[row:, [channel]]
            baselines[row:, [channel]] = self._follow(rest, rest[0])
        self._baseline = baselines[-1]
        return samples - baselines, recentred

    def _follow(self, samples: Floats, start: Floats) -> Floats:
        baselines: Floats = start + signal.lfilter([1 - self._kept], [1, -self._kept], samples - start, axis=0)
        return baselines


def _limit(samples: Floats) -> float:
    loudest = float(np.ptp(samples, axis=0).max()) / 6
    if not 1e-9 < loudest < _TOO_QUIET_UV:
        return LIMIT_UV
    return float(f"{LIMIT_UV * 10.0 ** round(math.log10(loudest / _USUAL_UV)):.1g}")


def _round_outwards(low: float, high: float) -> tuple[float, float]:
    step = 10.0 ** math.floor(math.log10(high - low if high - low > 1e-9 else 1.0))
    return float(f"{(math.ceil(low / step) - 1) * step:.7g}"), float(f"{(math.floor(high / step) + 1) * step:.7g}")
