"""A recording, replayed in real time."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.decodable import decodable_chunks, decodable_info
from bci_assist.recordings.reading import log_warnings, open_recording
from bci_assist.sources.protocol import BACKLOG_S, SourceRequest
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo


def file_source(request: SourceRequest) -> "ReplaySource":
    """Makes the source for `file:PATH[,rate=HZ]`."""
    with_rate = re.fullmatch(r"(.+),\s*rate=(\d+\.?\d*)", request.detail)
    path = Path(with_rate[1] if with_rate else request.detail).expanduser()
    if not path.exists():
        raise UserError(f"There is no file {path}. Check its name and folder.")
    return ReplaySource(path, rate=float(with_rate[2]) if with_rate else None)


class ReplaySource:
    lost = False

    def __init__(self, path: Path, clock: Callable[[], float] = now, *, rate: float | None = None) -> None:
        self._path, self._clock, self._given_rate = path, clock, rate
        self._chunks: Iterator[Chunk] = iter(())
        self._coming: Chunk | None = None
        self._began: float | None = None
        self._next = 0

    def open(self) -> StreamInfo:
        try:
            opened = open_recording(self._path, self._given_rate)
        except UserError as error:
            hint = " As a source, that is written file:PATH,rate=HZ." if "--rate" in str(error) else ""
            raise UserError(f"{error}{hint}") from None
        log_warnings(self._path, opened)
        self._info, self._chunks = replace(decodable_info(opened), name=self._path.name), decodable_chunks(opened)
        self._coming = next(self._chunks, None)
        return self._info

    def read(self) -> Chunk | None:
        if self._coming is None:
            raise EOFError
        if self._began is None:
            self._began = self._clock()
        due = int((self._clock() - self._began) * self._info.rate)
        is_late = due - self._next > BACKLOG_S * self._info.rate
        self._next, taken = due, None
        while (coming := self._coming) and coming.start < due:
            if taken and taken.end != coming.start:
                break  # a chunk has no pause in it
            part = coming.samples[: due - coming.start]
            if not is_late:
                taken = Chunk(taken.start, np.vstack([taken.samples, part])) if taken else Chunk(coming.start, part)
            self._coming = Chunk(due, coming.samples[len(part) :]) if coming.end > due else next(self._chunks, None)
        return taken

    def close(self) -> None:
        self._chunks, self._coming = iter(()), None
