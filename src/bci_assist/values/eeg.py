"""EEG, as a stream and as a whole recording."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MICROVOLTS_IN = {"v": 1e6, "volt": 1e6, "mv": 1e3, "millivolt": 1e3, "nv": 1e-3, "nanovolt": 1e-3}


def microvolts_in(unit: str) -> float:
    """Devices spell µV in many ways or not at all, so that is what an unknown unit means."""
    return _MICROVOLTS_IN.get(unit.strip().lower().removesuffix("s"), 1.0)


@dataclass(frozen=True)
class StreamInfo:
    rate: float
    labels: tuple[str, ...]
    simulated: bool = False  # the samples come from the simulated person
    name: str = field(default="", compare=False)  # of the file or the device, if the source knows it

    def pick(self, channels: Sequence[int]) -> "StreamInfo":
        return replace(self, labels=tuple(self.labels[i] for i in channels))


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive samples. A `start` beyond the end of the previous chunk means that samples are missing."""

    start: int  # counted from the stream's first sample
    samples: Floats  # (time, channel), in µV
    clock: float | None = None  # the stimulus clock at `start`; None if the person was not watching our stimuli

    @property
    def end(self) -> int:
        return self.start + len(self.samples)


@dataclass(frozen=True)
class Annotation:
    onset: float
    duration: float
    text: str

    @property
    def end(self) -> float:
        return self.onset + self.duration

    @property
    def kind(self) -> str:
        """`look`, `rest`, `blink`, `hold` and so on."""
        return next(iter(self.text.lower().split()), "")

    @property
    def hz(self) -> float | None:
        """The frequency of a `look <hz>` annotation."""
        return self.number if self.kind == "look" else None

    @property
    def number(self) -> float | None:
        """The one after the first word."""
        try:
            return float(self.text.lower().removesuffix("hz").split()[1].replace(",", "."))
        except (IndexError, ValueError):
            return None


@dataclass(frozen=True, eq=False)
class Recording:
    info: StreamInfo
    samples: Floats  # (time, channel), in µV
    annotations: tuple[Annotation, ...] = ()

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.info.rate

    def pick(self, channels: Sequence[int]) -> "Recording":
        return Recording(self.info.pick(channels), self.samples[:, list(channels)], self.annotations)
