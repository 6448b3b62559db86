"""Helpers for the background threads that talk to applications."""

import select
import socket
import threading
import time
from contextlib import suppress

_SHARE = 0.13
_BURST_S = 0.1  # so that a menu appears at once
_RESERVE_S = 0.05  # of the burst, for what is under the pointer


class CpuThrottle:
    """A token bucket of processor time, shared by all the threads that build a snapshot."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._paid_at = 0.0  # when the bucket will be full again
        self._thread = threading.local()

    def charge(self) -> None:
        """Deducts the processor time that the calling thread has used since its last call."""
        used = time.thread_time()
        with self._lock:
            self._paid_at = max(self._paid_at, time.monotonic()) + (used - getattr(self._thread, "used", 0)) / _SHARE
        self._thread.used = used

    def delay(self, urgent: bool) -> float:
        """Returns the seconds to wait before more work."""
        credit = _BURST_S if urgent else _BURST_S - _RESERVE_S
        return max(0.0, self._paid_at - credit / _SHARE - time.monotonic())


class Waker:
    """A wait for a socket that another thread can interrupt."""

    def __init__(self) -> None:
        self._writer, self._reader = socket.socketpair()
        self._writer.setblocking(False)

    def wake(self) -> None:
        with suppress(OSError):
            self._writer.send(b"!")

    def wait(self, descriptor: int, seconds: float) -> None:
        if self._reader.fileno() in select.select([self._reader.fileno(), descriptor], [], [], seconds)[0]:
            self._reader.recv(4096)

    def close(self) -> None:
        self._writer.close()
        self._reader.close()
