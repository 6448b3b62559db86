"""What every decoder is given and must do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from bci_assist.values.eeg import Chunk, Recording, StreamInfo
from bci_assist.values.intents import EyesClosed, EyesOpened, SsvepEstimate
from bci_assist.values.stimulus import Stimulus

Model = Mapping[str, Any]
"""What a calibration learnt, as plain JSON data."""

ModelFit = Callable[[Sequence[Recording], Sequence[Stimulus]], Model]
"""Fits a decoder to annotated recordings of the SSVEP channels. It raises `UserError` if they hold too little."""


@dataclass(frozen=True)
class SsvepSetup:
    info: StreamInfo  # the SSVEP channels alone
    stimuli: tuple[Stimulus, ...]
    eagerness: float = 0.5  # 0 is cautious, 1 eager
    model: Model | None = None  # fitted on these channels, in this order

    @property
    def frequencies(self) -> tuple[float, ...]:
        return tuple(stimulus.hz for stimulus in self.stimuli)


class SsvepDecoder(Protocol):
    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        """Decode more samples, which are always finite, though some channels may be flat or wild.

        A reading's `t` is the index just past the last sample that it used, over the rate. The readings do not
        depend on where chunks are cut. After missing samples a decoder drops its evidence and keeps what it learnt.
        """


@runtime_checkable
class SelectiveDecoder(Protocol):
    """A `SsvepDecoder` that can do without some of the stimuli's harmonics."""

    def leave_out(self, harmonics: frozenset[float]) -> None:
        """From now on, take no evidence from exactly these frequencies, in Hz."""


class BlinkDecoder(Protocol):
    def feed(self, chunk: Chunk) -> list[EyesClosed | EyesOpened]:
        """As `LookDecoder.feed`. Missing samples cancel a closure: they never complete one."""
