"""A source that is opened in the background, for as long as it takes, and is plainly in one state."""

import threading
from collections.abc import Callable
from dataclasses import replace

from bci_assist.errors import UserError
from bci_assist.signals.resampling import Decimator
from bci_assist.sources.protocol import Source, SourceUnavailable
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.options import Connection

STALLED_AFTER_S = 1.0
RETRY_AFTER_S = 0.5


class SourceEnded(Exception):
    """No more samples can ever come, as at the end of a file. It is the one clean end of a run that nobody asks for."""


class AmplifierLink:
    def __init__(self, make: Callable[[], Source]) -> None:
        self._make = make
        self._open_as: tuple[Source, Decimator] | None = None
        self.info: StreamInfo | None = None  # stays through a loss
        self.failure: UserError | None = None  # why it is not open
        self._heard: float | None = None  # silence counts from the first read
        self._offset: int | None = None
        self.tried = threading.Event()
        self._closed, self._handing_over = threading.Event(), threading.Lock()
        self._begin()

    @property
    def state(self) -> Connection:
        if self._open_as is None:
            return Connection.LOST if self.info else Connection.CONNECTING
        if self._open_as[0].lost:
            return Connection.LOST
        if self._heard and now() - self._heard > STALLED_AFTER_S:
            return Connection.STALLED
        return Connection.CONNECTING if self._offset is None else Connection.CONNECTED

    @property
    def problem(self) -> str:
        return str(getattr(self._open_as[0], "problem", "") if self._open_as else self.failure or "")

    def wait(self, patience_s: float) -> None:
        """For the first try. Raises what no waiting can mend."""
        self.tried.wait(patience_s)
        if self.failure and not isinstance(self.failure, SourceUnavailable):
            raise self.failure

    def read(self, t: float = 0.0) -> Chunk | None:
        """The first sample is placed after `t`, so that time goes on when one source follows another."""
        if self._open_as is None:
            return None
        source, decimator = self._open_as
        self._heard = self._heard or now()
        try:
            chunk = source.read()
        except EOFError:
            raise SourceEnded from None
        except SourceUnavailable as error:
            self._open_as, self.failure = None, error
            self._begin(source)
            return None
        if chunk is None or (chunk := decimator.feed(chunk)) is None:
            return None
        if self._offset is None:
            self._offset = round(t * decimator.info.rate) + (t > 0)
        self._heard = now()
        return replace(chunk, start=chunk.start + self._offset) if self._offset else chunk

    def close(self) -> None:
        with self._handing_over:
            self._closed.set()
            if self._open_as:
                self._open_as[0].close()

    def _begin(self, old: Source | None = None) -> None:
        self._heard = self._offset = None
        threading.Thread(target=self._open, args=(old,), daemon=True).start()

    def _open(self, old: Source | None) -> None:
        if old:
            old.close()
        while not self._closed.is_set() and not self._try_to_open():
            self.tried.set()
            self._closed.wait(RETRY_AFTER_S)
        self.tried.set()

    def _try_to_open(self) -> bool:
        try:
            source = self._make()
            decimator = Decimator(source.open())
        except UserError as error:
            self.failure = error
            return False
        except Exception as error:  # a driver's fault must not end the trying, which nobody could start again
            self.failure = SourceUnavailable(
                f"The amplifier's driver failed ({error}). Switch the amplifier off and on."
            )
            return False
        with self._handing_over:
            if self._closed.is_set():
                source.close()
            else:
                self.info, self.failure = decimator.info, None
                self._open_as = source, decimator
        return True
