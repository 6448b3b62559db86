"""Helpers for the background threads that talk to applications."""

import logging
import select
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

_log = logging.getLogger(__name__)

_Action = Callable[[], None]
_SHARE = 0.13
_BURST_S = 0.1  # so that a menu appears at once
_RESERVE_S = 0.05  # of the burst, for what is under the pointer


def start_polling(
    name: str, work: _Action, closed: threading.Event, pause_s: float, recover: _Action = lambda: None
) -> threading.Thread:
    """Starts a thread that calls `work`, with pauses, until `closed` is set. After an exception it calls `recover`."""

    def run() -> None:
        while not closed.is_set():
            try:
                work()
            except Exception as problem:  # a lost server, a window that has vanished, or an invalid reply
                _log.debug("%s failed: %s", work.__qualname__, type(problem).__name__)
                recover()
            closed.wait(pause_s)

    thread = threading.Thread(target=run, name=name, daemon=True)
    thread.start()
    return thread


def check_on_thread(check: Callable[[], bool], timeout_s: float) -> bool | None:
    """Runs a check that may hang. Returns its result, False if it raises, or None if it takes too long."""
    results: list[bool] = []

    def run() -> None:
        try:
            results.append(check())
        except Exception:
            results.append(False)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(timeout_s)
    return results[0] if results else None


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
