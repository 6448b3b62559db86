"""Defines EEG data: the chunks of a live stream, and a whole recording with its annotations."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MICROVOLTS_IN = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "nv": 1e-3, "nanovolt": 1e-3}


def microvolts_in(unit: str) -> float:
    """Returns how many µV one `unit` is. An unknown unit counts as µV, which devices spell in many ways."""
    return _MICROVOLTS_IN.get(unit.strip().lower().removesuffix("s"), 1.0)


@dataclass(frozen=True)
class StreamInfo:
    """The sample rate, in Hz, and the channel labels of a stream or a recording."""

    rate: float
    labels: tuple[str, ...]
    simulated: bool = False  # the samples come from the simulated person
    name: str = field(default="", compare=False)  # of the file or the device, if the source knows it

    def pick(self, channels: Sequence[int]) -> "StreamInfo":
        return replace(self, labels=tuple(self.labels[i] for i in channels))


@dataclass(frozen=True, eq=False)
class Chunk:
    """A block of consecutive samples. If `start` lies beyond the previous chunk's end, samples are missing."""

    start: int  # counted from the stream's first sample
    samples: Floats  # (time, channel), in µV
    clock: float | None = None  # the stimulus clock at `start`; None if the person was not watching our stimuli

    @property
    def end(self) -> int:
        return self.start + len(self.samples)


@dataclass(frozen=True)
class Annotation:
    """A labelled interval of a recording, in seconds from its first sample."""

    onset: float
    duration: float
    text: str

    @property
    def end(self) -> float:
        return self.onset + self.duration

    @property
    def kind(self) -> str:
        """The first word of the text, such as `look`, `rest`, `blink` or `hold`."""
        return next(iter(self.text.lower().split()), "")

    @property
    def hz(self) -> float | None:
        """The frequency of a `look <hz>` annotation."""
        return self.number if self.kind == "look" else None

    @property
    def number(self) -> float | None:
        """The number that follows the first word, if there is one."""
        try:
            return float(self.text.lower().removesuffix("hz").split()[1].replace(",", "."))
        except (IndexError, ValueError):
            return None


@dataclass(frozen=True, eq=False)
class Recording:
    """A whole EEG recording in memory."""

    info: StreamInfo
    samples: Floats  # (time, channel), in µV
    annotations: tuple[Annotation, ...] = ()

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.info.rate

    def pick(self, channels: Sequence[int]) -> "Recording":
        return Recording(self.info.pick(channels), self.samples[:, list(channels)], self.annotations)
