"""Reads the records of an EDF or BDF file. edfio decodes a batch at a time, because it would load a BDF whole."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

import edfio

from bci_assist.recordings.edf.header import SIMULATED_MARK
from bci_assist.recordings.errors import no_eeg, no_samples
from bci_assist.recordings.recording import MOST_CHANNELS, VALUES_AT_ONCE, check_size
from bci_assist.values.eeg import Annotation

_NOTE_LABELS = (b"EDF Annotations", b"BDF Annotations")
_NOTE = re.compile(rb"([+-]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?))?\x14(.*)\x14", re.DOTALL)


class EdfFile:
    """An EDF or BDF file with a checked header, whose common faults are repaired for edfio."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            fixed = file.read(256).replace(b"\0", b" ")
            if len(fixed) < 256:
                raise ValueError("it ends within its header")
            count = int(fixed[252:256])
            if not 0 <= count <= 4 * MOST_CHANNELS:  # the limit is on electrodes, and there may be other signals
                check_size(path, count, 0, 0)
            fields = file.read(256 * count).replace(b"\0", b" ")
        if len(fields) < 256 * count:
            raise ValueError("it ends within its header")
        # Some programs write a decimal comma.
        fixed = fixed[:236] + fixed[236:].replace(b",", b".")
        fields = fields[: 104 * count] + fields[104 * count : 136 * count].replace(b",", b".") + fields[136 * count :]
        self._header = fixed[:184] + b"%-8d" % (256 + len(fields)) + fixed[192:] + fields
        self.is_bdf, self.variant = fixed[0] == 0xFF, fixed[192:197].decode("latin-1")
        self.simulated = SIMULATED_MARK.encode() in fixed[88:168]
        self.record_s, claimed = float(fixed[244:252]), int(fixed[236:244])
        is_notes = [fields[16 * i : 16 * i + 16].strip() in _NOTE_LABELS for i in range(count)]
        if all(is_notes):
            raise no_eeg(path, "annotations" if count else "")
        lengths = [int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
        if min(lengths) < 0 or not self.record_s > 0:
            raise ValueError("its records have no length")
        ends = list(accumulate((length * (3 if self.is_bdf else 2) for length in lengths), initial=0))
        self._note_spans = [(ends[i], ends[i + 1]) for i in range(count) if is_notes[i]]
        self._record_bytes = ends[-1]
        self.records, left_over = divmod(path.stat().st_size - len(self._header), self._record_bytes)
        self.is_whole = not left_over and claimed == self.records
        fastest = max(length for length, notes in zip(lengths, is_notes, strict=True) if not notes)
        check_size(path, 0, 0, max(claimed, self.records) * self.record_s)
        if not self.records:
            check_size(path, 0, fastest / self.record_s, 0)
            raise no_samples(path)
        self.signals = self._decode(b"")

    def batches(self) -> Iterator[Sequence[Any]]:
        """Yields edfio's signals, each time with the samples of the next few records."""
        at_once = max(1, 2 * VALUES_AT_ONCE // self._record_bytes)
        with self._path.open("rb") as file:
            file.seek(len(self._header))
            for first in range(0, self.records, at_once):
                yield self._decode(file.read(min(at_once, self.records - first) * self._record_bytes))

    def notes(self) -> tuple[list[float | None], list[Annotation]]:
        """Returns each record's start time, and the annotations. Unlike edfio, it skips only a bad entry."""
        starts: list[float | None] = []
        notes = []
        with self._path.open("rb", buffering=0) as file:
            for record in range(self.records if self._note_spans else 0):
                entries = []
                for begin, end in self._note_spans:
                    file.seek(len(self._header) + record * self._record_bytes + begin)
                    entries += [_NOTE.match(entry) for entry in file.read(end - begin).split(b"\0") if entry]
                starts.append(float(entries[0][1]) if entries and entries[0] and entries[0][3][:1] in b"\x14" else None)
                origin = starts[0] or 0.0
                for onset, duration, texts in (entry.groups() for entry in entries if entry):
                    when = round(float(onset) - origin, 12), float(duration or 0)
                    notes += [Annotation(*when, as_text(text).strip()) for text in texts.split(b"\x14") if text]
        return starts, sorted(notes, key=lambda note: (note.onset, note.duration, note.text))

    def _decode(self, records: bytes) -> Sequence[Any]:
        read = edfio.read_bdf if self.is_bdf else edfio.read_edf
        signals = read(self._header + records, header_encoding="latin-1").signals
        return [signal for signal in signals if signal.label.encode("latin-1") not in _NOTE_LABELS]


def as_text(raw: bytes) -> str:
    """Decodes UTF-8, or else Windows-1252."""
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")
