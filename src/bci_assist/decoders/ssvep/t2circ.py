"""The `t2circ` decoder, and the single-cycle Fourier analysis under it."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.signals.filters import SlidingWindow, StreamFilter, eeg_sections
from bci_assist.signals.roles import bipolar_pair
from bci_assist.values.eeg import Chunk, Floats
from bci_assist.values.intents import SsvepEstimate

EPOCH_S = 4.0
UPDATES_PER_S = 60
SIGNIFICANCE = 0.01


class T2Circ:
    """Detects looks by the T²circ test (Wilson and Palaniappan 2011, J. Neural Eng. 8, 025026).

    Sixty times a second, it cuts 4 s of one bipolar channel, in µV, into the N cycles of each frequency. With z the
    cycles' Fourier coefficients and m their mean, a stimulus is detected if p < 0.01 for
        T²circ = (N - 1) |m|² / Σ |z - m|²,  where N T²circ follows F(2, 2N - 2)
    The strength is the phase-locking index, |mean(z / |z|)|, from 0 to 1.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        rate = setup.info.rate
        self._active, self._reference = bipolar_pair(setup.info.labels)
        # No low-pass: it would shrink the scatter between cycles, and noise would pass the test too often.
        self._window = SlidingWindow(rate, EPOCH_S, UPDATES_PER_S, StreamFilter(eeg_sections(rate, low=2.0)))
        self._analyse = CycleAnalysis(rate, self._window.length, setup.frequencies)

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        channel = chunk.samples[:, self._active]
        if self._reference is not None:
            channel = channel - chunk.samples[:, self._reference]
        estimates = []
        for t, epoch in self._window.slide(Chunk(chunk.start, channel[:, np.newaxis])):
            p, locking = self._analyse(epoch[:, 0])
            estimates.append(SsvepEstimate(t, tuple((p < SIGNIFICANCE).tolist()), tuple(locking.tolist())))
        return estimates


class CycleAnalysis:
    """Cuts an epoch into whole cycles of each frequency, and tests each cycle's first Fourier coefficient.

    Where a cycle is no whole number of samples, each sample goes to the cycle that it falls in and keeps its true
    phase. No sample is shared or interpolated, so the coefficients of white noise stay independent.
    """

    def __init__(self, rate: float, length: int, frequencies: Sequence[float]) -> None:
        periods = [rate / hz for hz in frequencies]
        self._counts = np.array([int((length + 0.49) / period) for period in periods])
        edges = [
            np.round(np.arange(n + 1) * period).astype(int) for n, period in zip(self._counts, periods, strict=True)
        ]
        self._carriers = np.exp(-2j * np.pi * np.outer(frequencies, np.arange(length)) / rate)
        for carrier, cuts in zip(self._carriers, edges, strict=True):
            carrier[cuts[-1] :] = 0
        self._cycle_starts = np.concatenate([row * length + cuts[:-1] for row, cuts in enumerate(edges)])
        self._first_cycles = np.cumsum(self._counts) - self._counts

    def __call__(self, epoch: Floats) -> tuple[Floats, Floats]:
        """Returns the p-value of T²circ and the phase-locking index, for each frequency."""
        coefficients = np.add.reduceat((self._carriers * epoch).ravel(), self._cycle_starts)
        sizes = np.maximum(np.abs(coefficients), 1e-100)
        n = self._counts
        locking = np.abs(np.add.reduceat(coefficients / sizes, self._first_cycles)) / n
        coherent = np.abs(np.add.reduceat(coefficients, self._first_cycles)) ** 2 / n
        total = np.add.reduceat(sizes**2, self._first_cycles)
        # N·T²circ follows F(2, 2N - 2), whose tail is the scatter's share of the power, to the power N - 1.
        p = np.maximum(1 - coherent / total, 0) ** (n - 1)
        return p, np.minimum(locking, 1)
