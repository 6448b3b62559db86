"""The interfaces of the decoders: what each is given, and what it must do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Recording, StreamInfo
from bci_assist.values.intents import EyesClosed, EyesOpened, SsvepEstimate
from bci_assist.values.stimulus import Stimulus

Model = Mapping[str, Any]
"""A model is what a calibration learnt, as plain JSON data."""

ModelFit = Callable[[Sequence[Recording], Sequence[Stimulus]], Model]
"""Fits a decoder to annotated recordings of the SSVEP channels. It raises `UserError` if they hold too little."""


@dataclass(frozen=True)
class SsvepSetup:
    """The one argument from which any SSVEP decoder is built."""

    info: StreamInfo  # the SSVEP channels alone
    stimuli: tuple[Stimulus, ...]
    eagerness: float = 0.5  # 0 is cautious, 1 eager
    model: Model | None = None  # fitted on these channels, in this order

    @property
    def frequencies(self) -> tuple[float, ...]:
        return tuple(stimulus.hz for stimulus in self.stimuli)


class SsvepDecoder(Protocol):
    """A causal decoder that says which stimulus, if any, the person is looking at."""

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        """Decodes more samples, which are always finite, though some channels may be flat or very noisy.

        An estimate's `t` is the index just past the last sample that it used, over the rate. The estimates do not
        depend on where chunks are cut. After a gap, a decoder drops its evidence and keeps what it learnt.
        """


@runtime_checkable
class SelectiveDecoder(Protocol):
    """An `SsvepDecoder` that can do without some of the stimuli's harmonics."""

    def leave_out(self, harmonics: frozenset[float]) -> None:
        """Takes no evidence from exactly these frequencies, in Hz, from now on."""


class BlinkDecoder(Protocol):
    """A causal decoder that says when the eyes close and open."""

    def feed(self, chunk: Chunk) -> list[EyesClosed | EyesOpened]:
        """Works as `SsvepDecoder.feed` does. A gap cancels a closure, and never completes one."""


@contextmanager
def checked_model(model: Model, version: int, subject: str = "This calibration") -> Iterator[None]:
    """Surrounds the reading of a stored model, so that a bad one gets a message and not a traceback."""
    remedy = "Run `bci-assist calibrate` again."
    if model.get("version") != version:
        raise UserError(f"{subject} is from another version of bci-assist. {remedy}")
    try:
        yield
    except (LookupError, TypeError, ValueError) as error:
        raise UserError(f"{subject} is damaged. {remedy}") from error
