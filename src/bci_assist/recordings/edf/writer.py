"""Saves EEG as annotated EDF+, whole or as it arrives. Only the OS user can read the files.

`scaling.py` says how offsets of ±187 mV fit into 16 bits. A file ends on a whole record, of a second at most: the
last value fills it, under a `BAD_padding` annotation. A NaN is replaced by the value before it.
"""

import errno
import os
import queue
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from io import FileIO
from itertools import chain
from pathlib import Path

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.edf.header import encode_note
from bci_assist.recordings.edf.records import NOTE_BYTES, RecordWriter
from bci_assist.recordings.edf.scaling import exact_scale
from bci_assist.signals.health import HoldLastValue
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.winapi.sharing import retry_if_in_use

# Two minutes of the daemon's loop. Behind a disk that is slower still, samples are dropped and leave a marked gap.
MOST_WAITING = 7200
CLOSING_S = 5.0
_GAP_PIECE = 4096


def write_edf(path: Path, recording: Recording) -> None:
    """Saves a whole recording. A crash or a full disk leaves what was at `path` before."""
    if not recording.samples.size:
        raise UserError(f"There is no signal to save in {path}. Check the amplifier, and record again.")
    samples = HoldLastValue(len(recording.info.labels))(recording.samples)
    sizes = [len(encode_note(note)) for note in recording.annotations if np.isfinite(note.end)]
    note_bytes = NOTE_BYTES + 2 * (max(sizes, default=0) + int(sum(sizes) / max(recording.seconds, 1)))
    try:
        with _temporary_file(path) as (file, temporary):
            writer = RecordWriter(file, recording.info, None, exact_scale(samples), note_bytes)
            for note in recording.annotations:
                writer.annotate(replace(note, duration=min(note.duration, recording.seconds - note.onset)))
            writer.append(samples)
            writer.finish()
            os.fsync(file.fileno())
            file.close()
            retry_if_in_use(lambda: temporary.replace(path))
    except OSError as error:
        raise UserError(f"Cannot save {path}: {_cause_and_remedy(error)}") from None


class EdfRecorder:
    """Records on a thread of its own. The file begins at the first chunk, and appears with its first whole record."""

    def __init__(self, path: Path, info: StreamInfo) -> None:
        self.path = path
        self.problem = ""  # why the recording has stopped
        self._info = info
        self._closed = False
        self._waiting: queue.SimpleQueue[Chunk | Annotation | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def add(self, chunk: Chunk) -> None:
        if not (self._closed or self.problem) and len(chunk.samples) and self._waiting.qsize() < MOST_WAITING:
            self._waiting.put(Chunk(chunk.start, chunk.samples.copy()))

    def annotate(self, note: Annotation) -> None:
        """Adds an annotation timed from the stream's sample 0. Any part outside the recording is cut off."""
        if not (self._closed or self.problem):
            self._waiting.put(note)

    def close(self) -> None:
        self._closed = True
        self._waiting.put(None)
        self._thread.join(CLOSING_S)
        if self._thread.is_alive():
            self.problem = f"The disk is too slow, so the end of {self.path} may be missing. Record to another disk."

    def _run(self) -> None:
        try:
            if self.path.exists():
                raise FileExistsError(errno.EEXIST, "it exists already")
            with _temporary_file(self.path) as (file, temporary):
                self._record(file, temporary)
        except OSError as error:
            self.problem = f"Recording to {self.path} has stopped: {_cause_and_remedy(error)}"

    def _record(self, file: FileIO, temporary: Path) -> None:
        early = []
        while isinstance(first := self._waiting.get(), Annotation):
            early.append(first)
        if first is None:
            return
        writer, saved = RecordWriter(file, self._info, datetime.now()), 0
        try:
            for _ in self._steps(writer, first, early):
                if writer.records > saved:
                    os.fsync(writer.file.fileno())
                    if not saved:
                        file.close()  # Windows renames no open file
                        writer.file = FileIO(retry_if_in_use(lambda: temporary.replace(self.path)), "r+")
                    saved = writer.records
        except OSError:
            if not writer.file.closed:
                with suppress(OSError):
                    writer.salvage()
            raise
        finally:
            writer.file.close()

    def _steps(self, writer: RecordWriter, first: Chunk, early: list[Annotation]) -> Iterator[None]:
        rate, hold = self._info.rate, HoldLastValue(len(self._info.labels))
        end, last = first.start, first.samples[:1]
        for item in chain(early, [first], iter(self._waiting.get, None)):
            if isinstance(item, Annotation):
                writer.annotate(replace(item, onset=item.onset - first.start / rate))
            elif item.end > end:
                if item.start > end:
                    writer.annotate(Annotation((end - first.start) / rate, (item.start - end) / rate, "BAD_gap"))
                    for begin in range(end, item.start, _GAP_PIECE):
                        writer.append(np.repeat(last, min(_GAP_PIECE, item.start - begin), axis=0))
                samples = hold(item.samples[max(0, end - item.start) :])
                writer.append(samples)
                end, last = item.end, samples[-1:]
                yield
        writer.finish()
        yield


@contextmanager
def _temporary_file(path: Path) -> Iterator[tuple[FileIO, Path]]:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".saving-")
    try:
        with FileIO(descriptor, "r+") as file:
            yield file, Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def _cause_and_remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None)):
        return "the disk is full. Free some space and try again."
    return f"{error.strerror}. Choose another name or folder."
