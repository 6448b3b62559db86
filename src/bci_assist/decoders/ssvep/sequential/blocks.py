"""Cuts chunks of any length and rate into filtered blocks of about 125 ms, at 100 to 240 Hz."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from bci_assist.decoders.ssvep.sequential.lines import HIGHEST_HZ, STEP_SECONDS
from bci_assist.signals.filters import eeg_sections
from bci_assist.signals.mains import MAINS_HZ
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

HIGH_PASS_HZ = 3.0
LOWEST_RATE = 120.0
RUN_IN_SECONDS = 3.0
LARGEST_VALUE = 1e30  # its fourth power is still finite


@dataclass(frozen=True, eq=False)
class Block:
    """The filtered samples of one step. `start` and `end` are indices at the input's rate."""

    start: int
    end: int
    samples: Floats  # (time, channel), at the reduced rate
    contiguous: bool  # False at the start and after missing samples


class BlockCutter:
    """Filters and decimates a stream, and cuts it into blocks."""

    def __init__(self, info: StreamInfo) -> None:
        self._input_rate = info.rate
        self._stride = max(1, int(info.rate // LOWEST_RATE))
        self.rate = info.rate / self._stride
        self.length = round(self.rate * STEP_SECONDS)
        self._sections = eeg_sections(info.rate, HIGH_PASS_HZ)
        if self._stride > 1:
            anti_alias = signal.cheby1(6, 0.5, HIGHEST_HZ + 1, fs=info.rate, output="sos")
            self._sections = np.vstack([self._sections, anti_alias])
        self._start = 0
        self._pending: Floats = np.zeros((0, len(info.labels)))
        self._offset: Floats = np.zeros(len(info.labels))
        self._state: Floats | None = None

    def cut(self, chunk: Chunk) -> list[Block]:
        if chunk.start != self._start + len(self._pending):
            self._start, self._pending, self._state = chunk.start, self._pending[:0], None
        waiting = np.concatenate([self._pending, chunk.samples.clip(-LARGEST_VALUE, LARGEST_VALUE)])
        size = self.length * self._stride
        used = len(waiting) // size * size
        self._pending = waiting[used:].copy()
        if not used:
            return []
        contiguous = self._state is not None
        if not contiguous:
            self._run_in(waiting[:size])
        filtered, self._state = signal.sosfilt(self._sections, waiting[:used] - self._offset, axis=0, zi=self._state)
        start, self._start = self._start, self._start + used
        return [
            Block(start + i, start + i + size, filtered[i : i + size : self._stride].copy(), contiguous or i > 0)
            for i in range(0, used, size)
        ]

    def _run_in(self, first: Floats) -> None:
        """Settles the filters on the first block's offset and hum, continued backwards, so that they do not ring."""
        indices = np.arange(-round(RUN_IN_SECONDS * self._input_rate), len(first))
        angles = 2 * np.pi * np.outer(indices / self._input_rate, MAINS_HZ)
        shapes = np.column_stack([np.ones(len(indices)), np.cos(angles), np.sin(angles)])
        amounts = np.linalg.lstsq(shapes[indices >= 0], first - first[0], rcond=1e-2)[0]
        self._offset = first[0] + amounts[0]
        at_rest = np.zeros((len(self._sections), 2, first.shape[1]))
        _, self._state = signal.sosfilt(self._sections, shapes[indices < 0, 1:] @ amounts[1:], axis=0, zi=at_rest)
