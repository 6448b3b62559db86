"""Reads one LSL stream."""

import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeout

from bci_assist.sources.lsl.channels import UnitScaler, read_channels
from bci_assist.sources.lsl.selection import LslStream, StreamIdentity, find_streams
from bci_assist.sources.protocol import BACKLOG_S, SourceUnavailable
from bci_assist.sources.timing.timeline import Timeline
from bci_assist.values.clock import now
from bci_assist.values.eeg import Chunk

# A sender that vanishes without closing its connection leaves an inlet that never reports the loss.
GIVE_UP_AFTER_S = 3.0
_BUFFER_S = 4
_ANSWER_S = 2.0
_DELAYS_KEPT = 200


class _Connection:
    def __init__(self, stream: LslStream) -> None:
        try:
            self.inlet: Any = pylsl.StreamInlet(stream.handle, max_buflen=_BUFFER_S, recover=False)
            self.description = read_channels(self.inlet.info(timeout=_ANSWER_S))
            self.inlet.open_stream(timeout=_ANSWER_S)
        except (LostError, LslTimeout):
            raise SourceUnavailable(
                f"The LSL stream {stream.name} does not answer. Restart its program, and let it through the firewall."
            ) from None
        self.scale = UnitScaler(self.description)
        self.buffer = np.empty((round(_BUFFER_S * stream.rate) + 1, self.inlet.channel_count), self.inlet.np_dtype)
        self.received = now()
        self.delays: deque[float] = deque(maxlen=_DELAYS_KEPT)


class StreamReader:
    """Reads one stream onto the local timeline, and finds it again whenever it is lost."""

    def __init__(self, stream: LslStream, seen: Sequence[LslStream]) -> None:
        connection = _Connection(stream)
        self.info, self.name, self.identity = connection.description.info, stream.name, StreamIdentity.of(stream, seen)
        self.lost = self.changed = self._silent = self._replaced = False
        self._connection: _Connection | None = connection
        self._timeline = Timeline(self.info.rate)
        self._closed, self._inlet_lock = threading.Event(), threading.Lock()

    @property
    def problem(self) -> str:
        if self.lost:
            trouble = "is lost. Start its program again. No other stream takes its place"
        elif self._silent:
            trouble = "is open, but sends nothing. Switch the amplifier on, and start it in its program"
        elif self._replaced:
            trouble = "came back with another source_id. Check that it is this person's"
        else:
            return ""
        return f"The LSL stream {self.name} {trouble}."

    def delay(self) -> float | None:
        """Returns the samples' age on arrival, or None if their timestamps are not on the sender's LSL clock."""
        if (connection := self._connection) and connection.delays:
            with suppress(LostError, LslTimeout):  # the first estimate takes a moment, and is made in the background
                delay = min(connection.delays) - float(connection.inlet.time_correction(timeout=0.0))
                return delay if abs(delay) < BACKLOG_S else None
        return None

    def read(self) -> Chunk | None:
        if (connection := self._connection) is None:
            return None
        try:
            buffer = connection.buffer
            raw, stamps = connection.inlet.pull_chunk(max_samples=len(buffer), dest_obj=buffer, as_numpy=True)
        except LostError:
            self.lost = True
        else:
            if len(stamps):
                return self._place(connection, raw, stamps)
            if now() - connection.received < GIVE_UP_AFTER_S:
                return None
            self._silent = True
        # Closing an inlet can take long, so the last reference to it goes to the other thread.
        old, self._connection = [connection], None
        del connection
        threading.Thread(target=self._reconnect, args=(old,), daemon=True).start()
        return None

    def close(self) -> None:
        with self._inlet_lock:
            self._closed.set()
            self._connection = None

    def _place(self, connection: _Connection, raw: Any, stamps: Any) -> Chunk | None:
        connection.received, self._silent, in_volts = now(), False, connection.scale.in_volts
        connection.delays.append(pylsl.local_clock() - float(stamps[-1]))
        samples = connection.scale(raw)
        if connection.scale.in_volts != in_volts:
            self._timeline.reconnected()  # the gap keeps the step from reading as a blink
        return self._timeline.place(samples, connection.received, stamps=stamps)

    def _reconnect(self, old: list[_Connection]) -> None:
        while not self._closed.is_set():
            seen = find_streams()
            old.clear()
            if stream := self.identity.find(seen):
                with suppress(SourceUnavailable):
                    self._take(_Connection(stream), stream, seen)
                    return
            self.lost = True

    def _take(self, connection: _Connection, stream: LslStream, seen: Sequence[LslStream]) -> None:
        self._replaced |= stream.source_id != self.identity.stream.source_id
        self.identity = StreamIdentity.of(stream, seen, self.identity.other_ids)
        with self._inlet_lock:
            if connection.description.info != self.info:
                self.changed = True
            elif not self._closed.is_set():
                self._timeline.reconnected()
                self._connection, self.lost = connection, False
