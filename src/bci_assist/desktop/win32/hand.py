"""Tells a hand's use of the buttons and the wheel from our own."""

import logging
import threading
import time

from bci_assist.winapi import inputs, messages

_log = logging.getLogger(__name__)

_BUTTON_CODES = (0x01, 0x02, 0x04, 0x05, 0x06)
_DOWNS = 0x155
_ECHO_S = 0.5
_WAIT_S = 0.1


class Hand:
    """Listens to raw mouse input, to tell the physical buttons and wheel from our own events."""

    def __init__(self) -> None:
        self._reports = self._told = 0
        self._pressed = False
        self._echo_until = 0.0
        self._closed, self._ready = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._listen, name="hand", daemon=True)
        self._thread.start()
        self._ready.wait(1.0)

    def expect_echo(self) -> None:
        """Ignores reports without a device for a moment, in case one of ours comes without our mark."""
        self._echo_until = time.monotonic() + _ECHO_S

    def holds(self) -> bool:
        """Whether a physical button is held. It asks the system too: a release on the secure desktop is unreported."""
        return self._pressed and any(map(inputs.is_down, _BUTTON_CODES))

    def used(self) -> bool:
        told, self._told = self._told, self._reports
        if self._told == told and not self.holds():
            self._pressed = False
        return self._told != told or self._pressed

    def close(self) -> None:
        self._closed.set()
        self._thread.join(1.0)

    def _listen(self) -> None:
        try:
            with messages.mouse_reports() as wait:
                self._ready.set()
                while not self._closed.is_set():
                    for report in wait(_WAIT_S):
                        self._hear(report)
        except OSError:
            _log.warning("Cannot hear the mouse's buttons. Eye control gives way only to a hand that moves it.")
            self._ready.set()

    def _hear(self, report: messages.MouseReport) -> None:
        if report.extra != inputs.MARK and (report.has_device or time.monotonic() > self._echo_until):
            self._reports += 1
            self._pressed = bool(report.flags & _DOWNS)
