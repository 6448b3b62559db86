"""Implements the pair of pipes between the supervisor and a child: orders come in, and heartbeats go out."""

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bci_assist.values.clock import now
from bci_assist.winapi.streams import sync_std_handle

HEARTBEAT_S = 0.1
LONGEST_WORK_S = 20.0
Message = dict[str, Any]


def take_standard_streams() -> tuple[int, int]:
    """Returns private copies of stdin and stdout, and points the originals at the null device.

    Otherwise a library could print into the pipe, and a child process would keep it open after this one died.
    """
    taken = os.dup(0), os.dup(1)
    null = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1):
        os.dup2(null, stream)
        sync_std_handle(stream)
    os.close(null)
    return taken


def send(pipe: int, message: Message) -> None:
    with suppress(OSError):  # the reading side notices that the other end has gone
        os.write(pipe, json.dumps(message).encode() + b"\n")


def receive(pipe: int, on_message: Callable[[Message], object]) -> None:
    """Passes on each message until the pipe closes. It is unbuffered: a buffer's lock would delay Python's exit."""
    rest = b""
    with suppress(OSError):
        while data := os.read(pipe, 65536):
            *lines, rest = (rest + data).split(b"\n")
            for line in lines:
                with suppress(ValueError):
                    if isinstance(message := json.loads(line), dict):
                        on_message(message)
    os.close(pipe)


class SupervisorPipe:
    """A supervised process's end of the pipes. No method blocks, even if the supervisor hangs."""

    def __init__(self) -> None:
        self.orders: Message = {}
        self.stop, self.release_request, self.disconnected = threading.Event(), threading.Event(), threading.Event()
        self.is_working: Callable[[], bool] = lambda: False  # whether a wait is expected, and so is no hang
        self._state: Message | None = None
        self._alive_at, self._writing = 0.0, -1
        self._ordered, self._changed = threading.Event(), threading.Event()
        self.attach(*take_standard_streams())
        threading.Thread(target=self._send_heartbeats, name="heartbeat", daemon=True).start()

    def attach(self, reading: int, writing: int) -> None:
        old, self._writing = self._writing, writing
        if old >= 0:
            os.close(old)
        self.disconnected.clear()
        threading.Thread(target=self._listen, args=(reading,), name="orders", daemon=True).start()

    def wait_for_orders(self) -> Message:
        self._ordered.wait()
        if self.disconnected.is_set() or self.stop.is_set():
            sys.exit()
        return self.orders

    def alive(self, state: Message) -> None:
        """Reports the state as a heartbeat. The loop that must not hang calls it several times a second."""
        changed, self._state, self._alive_at = state != self._state, state, now()
        if changed:
            self._changed.set()

    def send_exit_report(self, message: Message) -> None:
        send(self._writing, {"last": message})

    def _listen(self, pipe: int) -> None:
        receive(pipe, self._on_message)
        self.disconnected.set()
        self._ordered.set()

    def _on_message(self, message: Message) -> None:
        for name, event in (("stop", self.stop), ("let_go", self.release_request)):
            if message.get(name):
                event.set()
        self.orders = message.get("orders", self.orders)
        self._ordered.set()

    def _send_heartbeats(self) -> None:
        send(self._writing, {"pid": os.getpid()})
        sent_at = 0.0
        while True:
            self._changed.wait(HEARTBEAT_S)
            self._changed.clear()
            if self._alive_at > sent_at:
                sent_at = self._alive_at
                send(self._writing, {"state": self._state})
            elif now() - sent_at < LONGEST_WORK_S and self.is_working():
                send(self._writing, {"working": True})
            time.sleep(0.01)
