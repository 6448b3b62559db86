"""The extended multivariate synchronization index (Zhang, Guo, Yao and Xu 2017)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

from bci_assist.values.eeg import Floats

HARMONICS = 2
DELAY_S = 0.004  # one sample at the keyboard paper's 250 Hz


class SynchronyIndex:
    """Measures how closely a window of EEG follows each frequency, from 0 (not at all) towards 1.

    The EEG is stacked on a delayed copy of itself. That and the reference sinusoids are each whitened, and the index
    is one minus the normalised entropy of the eigenvalues of their joint correlation matrix.
    """

    def __init__(self, rate: float, length: int, frequencies: Sequence[float], harmonics: int = HARMONICS) -> None:
        self._delay = max(1, round(DELAY_S * rate))
        t = np.arange(length - self._delay) / rate
        self._references = np.zeros((len(frequencies), 2 * harmonics, len(t)))
        self._sinusoids = np.zeros(len(frequencies))
        for i, hz in enumerate(frequencies):
            carried = [k * hz for k in range(1, harmonics + 1) if k == 1 or k * hz < 0.48 * rate]
            phases = 2 * np.pi * np.outer(t, carried)
            waves = np.hstack([np.sin(phases), np.cos(phases)])
            self._references[i, : waves.shape[1]] = np.linalg.qr(waves - waves.mean(axis=0))[0].T
            self._sinusoids[i] = waves.shape[1]

    def __call__(self, window: Floats) -> tuple[Floats, int]:
        """Returns the indices of a (time, channel) window, and how many of its channels are independent."""
        extended = np.hstack([window[self._delay :], window[: -self._delay]])
        extended = extended - extended.mean(axis=0)
        powers, axes = np.linalg.eigh(extended.T @ extended)
        real = powers > max(1e-12 * powers[-1], 1e-18)  # flat and duplicated channels add no dimension
        overlap = self._references @ (extended @ (axes[:, real] / np.sqrt(powers[real])))
        # The joint matrix's eigenvalues are 1 ± each canonical correlation, and otherwise 1, so it is never built.
        correlations = np.sqrt(np.linalg.eigvalsh(overlap @ overlap.transpose(0, 2, 1)).clip(0, 1))
        order = (xlogy(1 + correlations, 1 + correlations) + xlogy(1 - correlations, 1 - correlations)).sum(axis=1)
        size = real.sum() + self._sinusoids
        return order / (size * np.log(size)), int(real.sum()) // 2


def emsi(window: Floats, rate: float, frequencies: Sequence[float]) -> Floats:
    """Returns the index of one (time, channel) window at each frequency."""
    return SynchronyIndex(rate, len(window), frequencies)(window)[0]
