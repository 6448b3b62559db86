"""Measures the power spectrum of a short segment: its peaks against their background, and its artefacts."""

import statistics
from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy import signal

from bci_assist.values.eeg import Floats

# A peak's background is measured at these distances: clear of its own skirts, and near enough for 1/f to cancel.
BACKGROUND_HZ = (-3.0, -2.5, -2.0, -1.5, -1.0, 1.0, 1.5, 2.0, 2.5, 3.0)
MOVEMENT_HZ = (1.0, 4.0)
MUSCLE_HZ = (25.0, 45.0)
ARTEFACT_RATIO = 10.0
TAPERED = 0.2  # of a segment; tapering all of it would throw away a third of a weak response


class Periodogram:
    """Measures power at any chosen frequencies, since a stimulus seldom sits on an FFT bin."""

    def __init__(self, rate: float, length: int, frequencies: Floats) -> None:
        phases = 2 * np.pi * np.outer(frequencies.ravel(), np.arange(length) / rate)
        self._waves = np.vstack([np.cos(phases), np.sin(phases)]) * signal.windows.tukey(length, TAPERED)
        self._shape = frequencies.shape

    def __call__(self, segment: Floats) -> Floats:
        power: Floats = ((self._waves @ segment) ** 2).reshape(2, *self._shape).sum(axis=0)
        return power


class HarmonicPeaks:
    """Divides the power at each harmonic by the mean power beside it, which gives about 1 where there is no peak.

    That removes the amplifier's gain and the person's 1/f slope. A harmonic above `top_hz` reads as 1.
    """

    def __init__(self, rate: float, length: int, frequencies: Sequence[float], harmonics: int, top_hz: float) -> None:
        centres = np.outer(frequencies, np.arange(1, harmonics + 1))
        self.in_band = centres <= top_hz
        self._power = Periodogram(rate, length, centres[..., np.newaxis] + np.array([0.0, *BACKGROUND_HZ]))

    def __call__(self, segment: Floats) -> Floats:
        """Returns the ratios as (frequency, harmonic)."""
        power = self._power(segment)
        return np.where(self.in_band, power[..., 0] / np.maximum(power[..., 1:].mean(axis=-1), 1e-300), 1.0)


class ArtefactScreen:
    """Spots segments with far more slow power (eyes, movement) or fast power (muscle) than the last `memory` had."""

    def __init__(self, rate: float, length: int, memory: int) -> None:
        hz = np.fft.rfftfreq(length, 1 / rate)
        self._window = np.hanning(length)
        self._bands = [(low <= hz) & (hz <= high) for low, high in (MOVEMENT_HZ, MUSCLE_HZ)]
        self._seen: list[deque[float]] = [deque(maxlen=memory) for _ in self._bands]

    def is_artefact(self, segment: Floats) -> bool:
        power = np.abs(np.fft.rfft(segment * self._window)) ** 2
        exceeded = False
        for band, seen in zip(self._bands, self._seen, strict=True):
            # The median over the band, so that a response's own harmonic is not taken for muscle.
            seen.append(statistics.median(power[band].tolist()))
            exceeded = exceeded or seen[-1] > ARTEFACT_RATIO * statistics.median(seen)
        return exceeded


def detrended(window: Floats) -> Floats:
    """Removes each channel's mean and slope. In a window with no taper, drift would leak into every bin."""
    ramp, centred = np.linspace(-1, 1, len(window)), window - window.mean(axis=0)
    level: Floats = centred - np.outer(ramp, ramp @ centred / (ramp @ ramp))
    return level
