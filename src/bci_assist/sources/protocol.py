"""What every source of EEG does."""

from typing import Protocol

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
