"""An LSL stream of markers, for LabRecorder. `configure_lsl` comes first."""

import socket

import pylsl

from bci_assist.values.clock import now

NAME = "bci-assist"


class MarkerOutlet:
    def __init__(self) -> None:
        # By its source_id, a recorder finds the stream again after a restart.
        source_id = f"{NAME}-markers@{socket.gethostname()}"
        description = pylsl.StreamInfo(NAME, "Markers", 1, pylsl.IRREGULAR_RATE, pylsl.cf_string, source_id)
        self._outlet: pylsl.StreamOutlet | None = pylsl.StreamOutlet(description)

    def push(self, text: str, clock: float) -> None:
        """`clock` is when it happened, by `now`."""
        if self._outlet:
            self._outlet.push_sample([text], clock + pylsl.local_clock() - now())

    def close(self) -> None:
        self._outlet = None
