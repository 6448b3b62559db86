"""The interface that every source of EEG has, and the values that its factory and its finder use."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, StreamInfo

# Samples older than this are dropped: acting on them would move the pointer for a look that is long over.
BACKLOG_S = 1.0


class SourceUnavailable(UserError):
    """The amplifier cannot be reached now, but a later try may succeed."""


class Source(Protocol):
    """A stream of EEG in µV. It is opened once, and then polled."""

    def open(self) -> StreamInfo:
        """Connects and describes the stream. Raises `UserError` if there is nothing to read from."""

    def read(self) -> Chunk | None:
        """Returns what has arrived since the last call, without waiting. Raises `EOFError` at the stream's end."""

    @property
    def lost(self) -> bool:
        """Whether the connection is known to be broken. The source then tries to restore it."""

    def close(self) -> None: ...


class SourceSettings(Protocol):
    """The part of a profile's settings that chooses a source."""

    @property
    def spec(self) -> str: ...
    @property
    def lsl_network(self) -> bool: ...


class SourceRequest(NamedTuple):
    """What the factory of a source is given."""

    detail: str  # the spec after its first colon
    network: bool  # whether the source may look beyond this computer
    private_folder: Callable[[], Path]  # makes and returns a folder for the source's own files


@dataclass(frozen=True)
class Device:
    """An amplifier that a search has found."""

    spec: str  # as `source.spec` takes it
    name: str
    description: str
    problem: str = ""  # why it cannot be used as it is, and the remedy
