"""The decoder of Wilson and Palaniappan 2011: T²circ detects, and the phase-locking index gives the strength."""

import numpy as np

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.windowed import SlidingWindow
from bci_assist.signals.cycles import CycleAnalysis
from bci_assist.signals.filters import StreamFilter, eeg_sections
from bci_assist.signals.roles import bipolar_pair
from bci_assist.values.eeg import Chunk
from bci_assist.values.intents import SsvepEstimate

EPOCH_S = 4.0
UPDATES_PER_S = 60
SIGNIFICANCE = 0.01


class T2Circ:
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
        readings = []
        for t, epoch in self._window.slide(Chunk(chunk.start, channel[:, np.newaxis])):
            p, locking = self._analyse(epoch[:, 0])
            readings.append(SsvepEstimate(t, tuple((p < SIGNIFICANCE).tolist()), tuple(locking.tolist())))
        return readings
