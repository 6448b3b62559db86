"""Measures the noise level and the narrow spectral peaks of one window of signal."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from bci_assist.decoders.ssvep.sequential.lines import HIGHEST_HZ
from bci_assist.signals.mains import MAINS_HZ, aliased
from bci_assist.signals.matrices import Complexes
from bci_assist.values.eeg import Floats

WINDOW_S = 4.0
UPDATES_PER_S = 2
NOISE_BAND_HZ = (5.0, 40.0)
FLAT = 1e-4  # of the middle channel's noise power
PADDING = 4  # bins for each one of the window's own, to place a peak within 1/16 Hz
PEAK_Z = 2.5  # standard deviations above the spectrum around it
_BASELINE_HZ = 5.0  # the width of that surrounding spectrum
_LOWEST_HZ = 3.5
_BESIDE_MAINS_HZ = 2.0
_MOST_CHANNELS = 8  # one window holds too few bins for the covariance of more
_TYLER_ITERATIONS = 4


@dataclass(frozen=True)
class SpectralPeak:
    """A narrow peak in one window's whitened spectrum."""

    hz: float
    z: float  # standard deviations above the spectrum around it
    power: float  # summed over the channels
    spread: float  # its power on its second strongest channel, over that on its strongest; 1 with under four channels


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The noise and the peaks of one window."""

    noise: Floats  # each channel's median power across the band, which no line affects; 0 for a flat channel
    # The mean log noise power over the principal components. Noise that all channels share adds little to it,
    # as it does little harm to a decoder that combines channels.
    level: float
    peaks: tuple[SpectralPeak, ...]


class SpectrumAnalyser:
    """Finds peaks after whitening across channels, since a decoder that does so sees lines that no channel shows."""

    def __init__(self, rate: float, length: int) -> None:
        self._taper = signal.get_window("hann", length)[:, np.newaxis]
        self._size = fft.next_fast_len(PADDING * length, real=True)
        hz = fft.rfftfreq(self._size, 1 / rate)
        self._kept = (hz >= _LOWEST_HZ) & (hz <= min(HIGHEST_HZ + 1, 0.48 * rate))
        self._hz = hz[self._kept]
        self._band = np.flatnonzero((self._hz > NOISE_BAND_HZ[0]) & (self._hz < NOISE_BAND_HZ[1]))[::PADDING]
        self._clear_of_mains = np.all([abs(self._hz - aliased(m, rate)) > _BESIDE_MAINS_HZ for m in MAINS_HZ], axis=0)

    def __call__(self, window: Floats) -> Spectrum | None:
        """Analyses a (time, channel) window. Returns None if every channel is flat."""
        bins = fft.rfft((window - window[0]) * self._taper, self._size, axis=0)[self._kept]
        noise = np.median(abs(bins[self._band]) ** 2, axis=0)
        noise[noise < FLAT * np.sort(noise)[len(noise) // 2]] = 0
        live = np.flatnonzero(noise)[:_MOST_CHANNELS]
        if not len(live):
            return None
        power, covariance = self._whiten(bins[:, live] / np.sqrt(noise[live]))
        level = np.log(np.median(power[self._band]) * np.linalg.eigvalsh(covariance) * noise[live]).mean()
        return Spectrum(noise, float(level), tuple(self._peaks(power, abs(bins[:, live]) ** 2, noise[live])))

    def _peaks(self, power: Floats, by_channel: Floats, noise: Floats) -> Iterator[SpectralPeak]:
        baseline = ndimage.median_filter(power, round(_BASELINE_HZ * WINDOW_S * PADDING) + 1, mode="mirror")
        # Wilson and Hilferty's cube root makes a chi-squared ratio nearly normal, whatever the number of channels.
        z = (np.cbrt(power / baseline) - 1) * 3 * np.sqrt(len(noise))
        for i in signal.find_peaks(z, height=PEAK_Z, distance=2 * PADDING)[0]:
            if self._clear_of_mains[i]:
                spread = max(_spread(by_channel[i]), _spread(by_channel[i] / noise))
                yield SpectralPeak(float(self._hz[i]), float(z[i]), float(by_channel[i].sum()), spread)

    def _whiten(self, bins: Complexes) -> tuple[Floats, Floats]:
        """Returns each bin's power after whitening, and the channels' covariance up to a factor.

        It is Tyler's estimate, in which every bin counts alike, so that a line cannot hide itself.
        """
        channels = bins.shape[1]
        power: Floats = np.vecdot(bins, bins).real + 1e-12
        for _ in range(_TYLER_ITERATIONS):
            unit = bins[self._band] / np.sqrt(power[self._band, np.newaxis])
            scatter = (unit.conj().T @ unit).real
            covariance = scatter * channels / scatter.trace() + 1e-4 * np.eye(channels)
            power = np.vecdot(bins, bins @ np.linalg.inv(covariance)).real + 1e-12
        return power, covariance


def _spread(powers: Floats) -> float:
    ranked = np.sort(powers)
    return float(ranked[-2] / ranked[-1]) if len(ranked) >= 4 else 1.0
