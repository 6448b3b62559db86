"""Records one part of a calibration in memory."""

from dataclasses import replace

import numpy as np

from bci_assist.decoders.events import Event
from bci_assist.signals.health import HoldLastValue
from bci_assist.values.eeg import Annotation, Chunk, Floats, Recording, StreamInfo

LONGEST_GAP_S = 30.0


class PartRecorder:
    """Collects the samples, the cues' annotations and the decoders' events. It interpolates over short gaps."""

    def __init__(self, info: StreamInfo) -> None:
        self.notes: list[Annotation] = []
        self.events: list[Event] = []
        self._info, self._fill_invalid = info, HoldLastValue(len(info.labels))
        self._pieces: list[Floats] = []
        self._first = self._end = 0

    def add(self, chunk: Chunk) -> bool:
        """Adds a chunk. Returns False if so much is missing that the part must begin again."""
        if not self._pieces:
            self._first = chunk.start
        elif (missing := chunk.start - self._end) > LONGEST_GAP_S * self._info.rate:
            return False
        elif missing > 0:
            self._pieces.append(np.linspace(self._pieces[-1][-1], self._fill_invalid(chunk.samples[:1])[0], missing))
        self._pieces.append(self._fill_invalid(chunk.samples))
        self._end = chunk.end
        return True

    def recording(self) -> Recording:
        zero = self._first / self._info.rate
        notes = tuple(replace(note, onset=max(0.0, note.onset - zero)) for note in self.notes)
        return Recording(self._info, np.concatenate(self._pieces), notes)
