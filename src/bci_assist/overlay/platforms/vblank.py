"""Receives vertical blanks through the X server's Present extension, which python-xlib does not wrap."""

import struct

from Xlib import display
from Xlib.ext import ge
from Xlib.protocol import rq

_COMPLETE_NOTIFY_MASK = 2
_COMPLETE_NOTIFY = 1
# What follows an event's first ten bytes: kind, mode, event id, window, serial, microseconds, frame count.
_COMPLETE_FIELDS = struct.Struct("=BBIIIQQ")


class _SelectInput(rq.Request):  # type: ignore[misc]
    _request = rq.Struct(
        rq.Card8("opcode"), rq.Opcode(3), rq.RequestLength(), rq.Card32("id"), rq.Card32("window"), rq.Card32("mask")
    )


class _NotifyMsc(rq.Request):  # type: ignore[misc]
    _request = rq.Struct(
        rq.Card8("opcode"),
        rq.Opcode(2),
        rq.RequestLength(),
        rq.Card32("window"),
        rq.Pad(8),  # serial and padding
        rq.FixedBinary("schedule", 24),  # target, divisor and remainder, 64 bits each
    )


class VerticalBlank:
    """A connection on which the X server reports each vertical blank that is asked for."""

    def __init__(self, window: int) -> None:
        """Raises `LookupError` on a server without the extension."""
        self._display = display.Display()
        extension = self._display.query_extension("Present")
        if extension is None or not self._display.has_extension(ge.extname):
            self._display.close()
            raise LookupError("Present")
        self._opcode, self._window = extension.major_opcode, window
        connection = self._display.display
        event_id = connection.allocate_resource_id()
        _SelectInput(display=connection, opcode=self._opcode, id=event_id, window=window, mask=_COMPLETE_NOTIFY_MASK)

    def fileno(self) -> int:
        return int(self._display.fileno())

    def ask_for(self, frame: int) -> None:
        """Requests a report at this frame count, or at the next frame if that has passed."""
        schedule = struct.pack("=QQQ", frame, 1, 0)
        _NotifyMsc(display=self._display.display, opcode=self._opcode, window=self._window, schedule=schedule)
        self._display.flush()

    def latest(self) -> tuple[int, float] | None:
        """Returns the frame count and the server's time of the newest blank that has been reported."""
        newest = None
        while self._display.pending_events():
            event = self._display.next_event()
            is_present = event.type == ge.GenericEventCode and event.extension == self._opcode
            if is_present and event.evtype == _COMPLETE_NOTIFY:
                *_, microseconds, frame = _COMPLETE_FIELDS.unpack_from(bytes(event.data))
                newest = frame, microseconds / 1e6
        return newest
