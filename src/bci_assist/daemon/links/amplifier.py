"""Keeps a source of EEG open."""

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
    """No more samples can ever come, as at the end of a file. The run then ends cleanly."""


class AmplifierLink:
    """Opens a source in the background, retries until that works, and reopens it when it is lost."""

    def __init__(self, make: Callable[[], Source]) -> None:
        self._make = make
        self._opened: tuple[Source, Decimator] | None = None
        self.info: StreamInfo | None = None  # it is kept while the connection is lost
        self.failure: UserError | None = None  # why it is not open
        self._last_read_at: float | None = None  # silence counts from the first read
        self._offset: int | None = None
        self.tried = threading.Event()
        self._closed, self._lock = threading.Event(), threading.Lock()
        self._begin()

    @property
    def state(self) -> Connection:
        if self._opened is None:
            return Connection.LOST if self.info else Connection.CONNECTING
        if self._opened[0].lost:
            return Connection.LOST
        if self._last_read_at and now() - self._last_read_at > STALLED_AFTER_S:
            return Connection.STALLED
        return Connection.CONNECTING if self._offset is None else Connection.CONNECTED

    @property
    def problem(self) -> str:
        return str(getattr(self._opened[0], "problem", "") if self._opened else self.failure or "")

    def wait(self, timeout_s: float) -> None:
        """Waits for the first attempt to open. Raises its error if waiting longer cannot help."""
        self.tried.wait(timeout_s)
        if self.failure and not isinstance(self.failure, SourceUnavailable):
            raise self.failure

    def read(self, t: float = 0.0) -> Chunk | None:
        """Returns the new samples. A source's first is placed after `t`, so time goes on when sources change."""
        if self._opened is None:
            return None
        source, decimator = self._opened
        self._last_read_at = self._last_read_at or now()
        try:
            chunk = source.read()
        except EOFError:
            raise SourceEnded from None
        except SourceUnavailable as error:
            self._opened, self.failure = None, error
            self._begin(source)
            return None
        if chunk is None or (chunk := decimator.feed(chunk)) is None:
            return None
        if self._offset is None:
            self._offset = round(t * decimator.info.rate) + (t > 0)
        self._last_read_at = now()
        return replace(chunk, start=chunk.start + self._offset) if self._offset else chunk

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._opened:
                self._opened[0].close()

    def _begin(self, old: Source | None = None) -> None:
        self._last_read_at = self._offset = None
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
        except Exception as error:  # a driver's fault must not end the retries, which nobody could restart
            message = f"The amplifier's driver failed ({error}). Switch the amplifier off and on."
            self.failure = SourceUnavailable(message)
            return False
        with self._lock:
            if self._closed.is_set():
                source.close()
            else:
                self.info, self.failure = decimator.info, None
                self._opened = source, decimator
        return True
