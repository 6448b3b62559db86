"""A visual stimulus is an identity and a waveform of light. Everything that shows, checks or decodes one uses it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

# Frequencies that are closer than this are one frequency, written with more or fewer digits: 8.57 and 8.6 Hz.
SAME_HZ = 0.1
# The edges of a square wave take about a frame, so that it keeps its frequency on any screen.
SQUARE_SLOPE = 2.5


def is_same_frequency(first: float, second: float) -> bool:
    """Whether two frequencies, in Hz, name the same stimulus."""
    return abs(first - second) < SAME_HZ


@dataclass(frozen=True)
class PeriodicWaveform:
    """Light that repeats at one frequency. It is a function of time, so it is the same at any refresh rate."""

    hz: float
    square: bool = False  # otherwise a sine

    def level(self, clock: float) -> float:
        """Returns the modulation, from -1 to 1, at this many seconds of the stimulus clock."""
        sine = math.sin(2 * math.pi * (self.hz * clock % 1))
        return max(-1.0, min(1.0, SQUARE_SLOPE * sine)) if self.square else sine


@dataclass(frozen=True)
class Stimulus:
    """A flicker that the brain's response can tell from the others. Several targets may share one."""

    id: str
    waveform: PeriodicWaveform

    @classmethod
    def periodic(cls, hz: float, square: bool = False) -> "Stimulus":
        """Makes the stimulus of one frequency. Its id is that frequency as an annotation writes it, such as "8.57"."""
        return cls(f"{hz:g}", PeriodicWaveform(hz, square))

    @property
    def hz(self) -> float:
        """The frequency of the response, which stored files and JSON use to name the stimulus."""
        return self.waveform.hz

    def has_frequency(self, hz: float | None) -> bool:
        """Whether this is the stimulus that an annotation or a stored model names by `hz`."""
        return hz is not None and is_same_frequency(self.hz, hz)

    def luminance(self, clock: float, contrast: float = 1.0) -> float:
        """Returns the relative luminance, from 0 to 1, at this many seconds of the stimulus clock."""
        return 0.5 + 0.5 * contrast * self.waveform.level(clock)


def periodic_stimuli(frequencies: Iterable[float]) -> tuple[Stimulus, ...]:
    """Returns a sine for each frequency."""
    return tuple(map(Stimulus.periodic, frequencies))


def stimuli_by_name(frequencies: Mapping[str, float]) -> dict[str, Stimulus]:
    """Returns a sine for each direction or key that has a frequency."""
    return {name: Stimulus.periodic(hz) for name, hz in frequencies.items()}
