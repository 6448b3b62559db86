"""Resamples the signal to smooth frames at one rate, so that nothing later depends on the amplifier's rate."""

from collections.abc import Iterator

import numpy as np
from scipy import signal

from bci_assist.signals.mains import MAINS_HZ, aliased
from bci_assist.values.eeg import Floats

FRAME_RATE = 64
SMOOTHING_HZ = 20.0  # keeps the difference between a saccade and a lid
DELAY = 0.022  # seconds by which the filters hold a frame back
MUSCLE_HZ = 25.0
FROZEN_SECONDS = 0.1  # a live channel never repeats one value for this long
COARSE_FROZEN_SECONDS = 0.3  # unless its converter has few bits; this is still too short to make a blink a hold
COARSE_SHARE = 0.05  # of the samples end a run of equal ones, on such a converter


Frame = tuple[int, list[float], list[float], list[bool]]
"""A frame is the stream index just past its last sample, and each channel's level in µV, the mean size of what
lies above the eyes' band, and whether it is frozen."""


class Framer:
    """Makes the frames of one unbroken run of samples, which begins at stream index `start`."""

    def __init__(self, rate: float, start: int, first_sample: Floats) -> None:
        self._rate, self._start = rate, start
        self._offset = first_sample.copy()  # spares the filters a step at the start
        channels = len(first_sample)
        notches = _mains_notches(rate)
        smoothing = signal.bessel(4, SMOOTHING_HZ, norm="mag", fs=rate, output="sos")
        self._smooth = _Filter(np.vstack([notches, smoothing]), channels)
        self._fast = _Filter(np.vstack([notches, signal.butter(2, MUSCLE_HZ, "high", fs=rate, output="sos")]), channels)
        self._envelope = _Filter(signal.butter(1, 4.0, fs=rate, output="sos"), channels)
        self._coarseness = _Filter(signal.butter(1, 0.2, fs=rate, output="sos"), channels)
        self._samples = self._frames = 0
        self._last_raw = self._last_level = np.zeros((1, channels))
        self._last_change = np.zeros(channels, dtype=np.int64)

    def feed(self, samples: Floats) -> Iterator[Frame]:
        raw = samples - self._offset
        first, self._samples = self._samples, self._samples + len(raw)
        levels = np.concatenate([self._last_level, self._smooth(raw)])
        muscle = self._envelope(np.abs(self._fast(raw)))
        index = np.arange(first, self._samples)[:, None]
        changed = raw != np.concatenate([self._last_raw, raw[:-1]])
        last_change = np.maximum.accumulate(np.where(changed, index, self._last_change))
        ends_a_run = changed & (index - np.vstack([self._last_change, last_change[:-1]]) > 1)
        coarse = self._coarseness(ends_a_run.astype(float)) > COARSE_SHARE
        self._last_raw, self._last_level, self._last_change = raw[-1:], levels[-1:], last_change[-1]

        places = np.arange(self._frames, self._samples * FRAME_RATE / self._rate + 1) * (self._rate / FRAME_RATE)
        places = places[places <= self._samples - 1]
        self._frames += len(places)
        after = np.ceil(places).astype(np.int64)
        rows, short = after - first, (after - places)[:, None]
        between = levels[rows + 1] * (1 - short) + levels[rows] * short
        patience = np.where(coarse[rows], COARSE_FROZEN_SECONDS, FROZEN_SECONDS) * self._rate
        frozen = after[:, None] - last_change[rows] >= patience
        seen = self._start + after + 1
        return zip(seen.tolist(), between.tolist(), muscle[rows].tolist(), frozen.tolist(), strict=True)


class _Filter:
    def __init__(self, sections: Floats, channels: int) -> None:
        self._sections = [(section[:3], section[3:]) for section in sections]
        self._states = [np.zeros((2, channels)) for _ in sections]

    def __call__(self, samples: Floats) -> Floats:
        """Filters a section at a time. On the few samples of a live chunk, `sosfilt` is slow to check its input."""
        for i, (b, a) in enumerate(self._sections):
            samples, self._states[i] = signal.lfilter(b, a, samples, axis=0, zi=self._states[i])
        return samples


def _mains_notches(rate: float) -> Floats:
    """Returns wide notches at both mains frequencies, or at their aliases."""
    folded = (min(aliased(hz, rate), 0.499 * rate) for hz in MAINS_HZ)
    return np.array([np.concatenate(signal.iirnotch(hz, hz / 8, fs=rate)) for hz in folded])
