"""A recording on disk, of any format. Its samples are read a piece at a time, so that its length costs no memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Chunk, StreamInfo

LONGEST_S, MOST_CHANNELS, HIGHEST_RATE = 24 * 3600, 256, 20_000.0


class Pause(NamedTuple):
    onset: float
    seconds: float


@dataclass(frozen=True)
class OpenRecording:
    format: str  # in words, such as "OpenBCI GUI text"
    info: StreamInfo  # the EEG channels, then any EOG channels and spare inputs
    eeg_channels: int
    samples: int  # those that are in the file
    chunks: Callable[[], Iterator[Chunk]]  # in µV. `start` is true to time, so it jumps where samples are missing
    annotations: tuple[Annotation, ...] = ()  # a marker's text is its code
    pauses: tuple[Pause, ...] = ()
    warnings: tuple[str, ...] = ()


def check_size(path: Path, channels: float, rate: float, seconds: float) -> None:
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
