"""Replays a recording in real time, as if it were an amplifier."""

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
    """A source that gives a file's samples as they fall due, and skips those that it is polled too late for."""

    lost = False

    def __init__(self, path: Path, clock: Callable[[], float] = now, *, rate: float | None = None) -> None:
        self._path, self._clock, self._given_rate = path, clock, rate
        self._chunks: Iterator[Chunk] = iter(())
        self._upcoming: Chunk | None = None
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
        self._upcoming = next(self._chunks, None)
        return self._info

    def read(self) -> Chunk | None:
        if self._upcoming is None:
            raise EOFError
        if self._began is None:
            self._began = self._clock()
        due = int((self._clock() - self._began) * self._info.rate)
        is_late = due - self._next > BACKLOG_S * self._info.rate
        self._next, taken = due, None
        while (chunk := self._upcoming) and chunk.start < due:
            if taken and taken.end != chunk.start:
                break  # a chunk never spans a pause
            part = chunk.samples[: due - chunk.start]
            if not is_late:
                taken = Chunk(taken.start, np.vstack([taken.samples, part])) if taken else Chunk(chunk.start, part)
            self._upcoming = Chunk(due, chunk.samples[len(part) :]) if chunk.end > due else next(self._chunks, None)
        return taken

    def close(self) -> None:
        self._chunks, self._upcoming = iter(()), None
