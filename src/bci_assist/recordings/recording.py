"""A recording on disk, as the reader of every format returns it."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Chunk, Floats, StreamInfo

LONGEST_S, MOST_CHANNELS, HIGHEST_RATE = 24 * 3600, 256, 20_000.0
VALUES_AT_ONCE = 2**19
UNKNOWN_LENGTH = "The recording was stopped and resumed, and the file does not say for how long: later times are early."


class Pause(NamedTuple):
    """A span with no samples, in seconds."""

    onset: float
    seconds: float


@dataclass(frozen=True)
class OpenRecording:
    """A recording whose samples are read a piece at a time, so that its length costs no memory."""

    format: str  # in words, such as "OpenBCI GUI text"
    info: StreamInfo  # the EEG channels, then any EOG channels and spare inputs
    eeg_channels: int
    samples: int  # those that are in the file
    chunks: Callable[[], Iterator[Chunk]]  # in µV. `start` is true to time, so it jumps where samples are missing
    annotations: tuple[Annotation, ...] = ()  # a marker's text is its code
    pauses: tuple[Pause, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def seconds(self) -> float:
        return self.samples / self.info.rate + sum(pause.seconds for pause in self.pauses)


def check_size(path: Path, channels: float, rate: float, seconds: float) -> None:
    """Raises `UserError` if a file claims more channels, a higher rate or a greater length than is supported."""
    for value, limit, unit in (
        (channels, MOST_CHANNELS, "channels"),
        (rate, HIGHEST_RATE, "Hz"),
        (seconds, LONGEST_S, "s"),
    ):
        if not 0 <= value <= limit:
            raise UserError(
                f"{path} claims {value:g} {unit}, and the limit is {limit:g}. "
                "If that is true, export a part of it; if not, the file is damaged."
            )


class Breaks:
    """Maps stored samples to their true positions in time, given where the recording stopped and resumed."""

    def __init__(self, missing: Iterable[tuple[int, int]] = ()) -> None:
        """Each item of `missing` is the index of a stored sample, and the number of samples missing before it."""
        self._rows, self._shifts = [0], [0]
        for row, count in sorted(missing):
            if row > 0 and count > 0:
                self._rows.append(row)
                self._shifts.append(self._shifts[-1] + count)

    def position(self, row: int) -> int:
        return row + self._shifts[max(0, bisect_right(self._rows, row) - 1)]

    def pauses(self, rate: float) -> tuple[Pause, ...]:
        spans = zip(self._rows[1:], self._shifts, self._shifts[1:], strict=False)
        return tuple(Pause((row + before) / rate, (after - before) / rate) for row, before, after in spans)

    def place(self, pieces: Iterable[Floats]) -> Iterator[Chunk]:
        """Yields the stored samples as chunks at their true positions, split at each break."""
        row = 0
        for piece in pieces:
            while len(piece):
                following = bisect_right(self._rows, row)
                count = min(len(piece), self._rows[following] - row) if following < len(self._rows) else len(piece)
                yield Chunk(self.position(row), piece[:count])
                piece, row = piece[count:], row + count


def assemble(
    name: str,
    info: StreamInfo,
    eeg_channels: int,
    samples: int,
    pieces: Callable[[], Iterable[Floats]],
    breaks: Breaks,
    notes: Iterable[Annotation],
    warnings: Iterable[str],
) -> OpenRecording:
    """Returns the recording whose stored samples `pieces` reads, placed in time by `breaks`."""
    chunks, pauses = lambda: breaks.place(pieces()), breaks.pauses(info.rate)
    return OpenRecording(name, info, eeg_channels, samples, chunks, tuple(notes), pauses, tuple(warnings))
