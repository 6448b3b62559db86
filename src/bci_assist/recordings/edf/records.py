"""Writes an EDF+ file a record at a time, so that it is valid after each record."""

import math
from dataclasses import replace
from datetime import datetime
from io import FileIO

import numpy as np

from bci_assist.recordings.edf.header import COUNT_AT, EdfHeader, Scale, encode_note, record_shape, safe_labels
from bci_assist.recordings.edf.scaling import BaselineRemover
from bci_assist.values.eeg import Annotation, Floats, StreamInfo

NOTE_BYTES = 512
_CLOCK_BYTES = 24  # each record's annotations begin with its own time
_TIMES_BYTES = 32  # an annotation's onset and duration


class RecordWriter:
    """Writes samples and annotations, timed from the first sample. Without a `scale` it removes the baseline."""

    def __init__(
        self,
        file: FileIO,
        info: StreamInfo,
        began: datetime | None = None,
        scale: Scale | None = None,
        note_bytes: int = NOTE_BYTES,
    ) -> None:
        self.records = 0
        self.file, self._info, self._began, self._scale, self._note_bytes = file, info, began, scale, note_bytes
        self._length, self._seconds = record_shape(info.rate)
        self._remover: BaselineRemover | None = None
        self._size = 0
        self._pending = np.empty((0, len(info.labels)))
        self._last = self._pending
        self._notes: list[Annotation] = []
        # Records with an annotation that is still going on, by the position of their annotations in the file.
        self._unfinished: dict[int, tuple[int, list[Annotation]]] = {}

    def annotate(self, note: Annotation) -> None:
        note = replace(note, duration=max(note.duration, 0.0))
        if math.isfinite(note.end) and (note.onset >= 0 or note.end > 0) and note.text.strip():
            room = self._note_bytes - _CLOCK_BYTES - _TIMES_BYTES
            text = note.text.encode(errors="replace")[:room].decode(errors="ignore")
            self._notes.append(Annotation(max(note.onset, 0.0), note.duration + min(note.onset, 0.0), text))

    def append(self, samples: Floats) -> None:
        self._pending = np.concatenate([self._pending, samples])
        while len(self._pending) >= self._length:
            record, self._pending = self._pending[: self._length], self._pending[self._length :]
            self._write_record(record)

    def finish(self) -> None:
        """Fills the last record with its last value, and ends every annotation where the signal does."""
        end = self._end + len(self._pending) * float(self._seconds) / self._length
        self._notes = _until(end, self._notes)
        self._end_notes(end)
        if len(self._pending) or (self.records and self._notes):
            padding = Annotation(end, 0.0, "BAD_padding")
            padded = False
            while not padded:  # only a flood of annotations needs more than one record
                self._last = np.concatenate([self._last, self._pending])[-1:]
                filler = np.repeat(self._last, self._length - len(self._pending), axis=0)
                record, self._pending = np.concatenate([self._pending, filler]), self._pending[:0]
                padding = replace(padding, duration=self._end + float(self._seconds) - end - 2e-5)
                padded = self._write_record(record, padding)

    def salvage(self) -> None:
        """Cuts the file back to its last whole record after a failed write. This needs no new space."""
        self.file.truncate(self._size)
        self._write_at(COUNT_AT, f"{self.records:<8}".encode())
        self._end_notes(self._end - 1e-5)

    @property
    def _end(self) -> float:
        return float(self.records * self._seconds)

    def _write_record(self, samples: Floats, closing: Annotation | None = None) -> bool:
        """Writes a record. Returns whether `closing` went in, which it does only after all other annotations."""
        self._last, header = samples[-1:], b""
        if not self.records:
            if self._scale is None:
                self._remover = BaselineRemover(self._info.rate, samples)
                self._scale = self._remover.scale
            self._layout = EdfHeader(self._info, self._scale, self._note_bytes)
            header = self._layout.header(self._began)
        if self._remover:
            samples, recentred = self._remover(samples)
            if recentred and not (closing and closing.onset <= self._end):
                labels = safe_labels(self._info.labels)
                text = "recentred " + ", ".join(labels[channel] for channel in recentred)
                self.annotate(Annotation(self._end + min(recentred.values()) / self._info.rate, 0.0, text))
        notes = self._take_notes(self._end + float(self._seconds), closing)
        data = header + self._layout.sample_bytes(samples)
        data += self._layout.notes_block(self.records * self._seconds, notes)
        self._write_at(self._size, data)
        self._size, self.records = self._size + len(data), self.records + 1
        self._write_at(COUNT_AT, f"{self.records:<8}".encode())
        self._unfinished[self._size - self._note_bytes] = (self.records - 1, notes)
        self._unfinished = {
            at: entry for at, entry in self._unfinished.items() if any(note.end > self._end for note in entry[1])
        }
        return closing in notes

    def _take_notes(self, before: float, closing: Annotation | None) -> list[Annotation]:
        self._notes.sort(key=lambda note: note.onset)
        taken: list[Annotation] = []
        room = self._note_bytes - _CLOCK_BYTES
        while self._notes and self._notes[0].onset < before and len(encode_note(self._notes[0])) <= room:
            taken.append(self._notes.pop(0))
            room -= len(encode_note(taken[-1]))
        if closing and not self._notes and len(encode_note(closing)) <= room:
            taken.append(closing)
        return taken

    def _end_notes(self, end: float) -> None:
        for at, (record, notes) in self._unfinished.items():
            self._write_at(at, self._layout.notes_block(record * self._seconds, _until(end, notes)))
        self._unfinished = {}

    def _write_at(self, position: int, data: bytes) -> None:
        self.file.seek(position)
        while data:
            data = data[self.file.write(data) :]


def _until(end: float, notes: list[Annotation]) -> list[Annotation]:
    return [replace(note, duration=min(note.duration, end - note.onset)) for note in notes if note.onset <= end]
