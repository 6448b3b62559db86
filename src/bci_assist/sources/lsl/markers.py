"""Publishes markers by LSL. Call `configure_lsl` first."""

import socket

import pylsl

from bci_assist.values.clock import now

NAME = "bci-assist"


class MarkerOutlet:
    """An LSL stream of text markers, for LabRecorder to record."""

    def __init__(self) -> None:
        # A fixed source_id lets a recorder find the stream again after a restart.
        source_id = f"{NAME}-markers@{socket.gethostname()}"
        description = pylsl.StreamInfo(NAME, "Markers", 1, pylsl.IRREGULAR_RATE, pylsl.cf_string, source_id)
        self._outlet: pylsl.StreamOutlet | None = pylsl.StreamOutlet(description)

    def push(self, text: str, clock: float) -> None:
        """Sends a marker for something that happened at `clock`, a time from `now`."""
        if self._outlet:
            self._outlet.push_sample([text], clock + pylsl.local_clock() - now())

    def close(self) -> None:
        self._outlet = None
