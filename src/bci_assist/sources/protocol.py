"""What every source of EEG does."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, StreamInfo

# Samples older than this are dropped: acting on them would move the pointer for a look that is long over.
BACKLOG_S = 1.0


class SourceUnavailable(UserError):
    """The amplifier cannot be had now, but may be later."""


class Source(Protocol):
    def open(self) -> StreamInfo:
        """Raises `UserError` if there is nothing to read from."""

    def read(self) -> Chunk | None:
        """What has arrived since the last call, without waiting. Raises `EOFError` when no more can ever come."""

    @property
    def lost(self) -> bool:
        """The connection is known to be broken, and the source is trying to get it back."""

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
