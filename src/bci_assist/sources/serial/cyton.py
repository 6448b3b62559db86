"""Reads the OpenBCI Cyton, with or without a Daisy, through its USB dongle."""

import re

from bci_assist.sources.protocol import SourceRequest, SourceUnavailable
from bci_assist.sources.serial.cyton_packets import PACKETS_PER_S, CounterUnwrapper, DaisyPairs, PacketFinder
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.serial.source import SerialSource
from bci_assist.sources.serial.usb_ports import DonglePort, NamedPort
from bci_assist.sources.timing.sample_queue import NumberedSamples
from bci_assist.values.clock import now
from bci_assist.values.eeg import StreamInfo

CYTON = StreamInfo(float(PACKETS_PER_S), ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"))
WITH_DAISY = StreamInfo(PACKETS_PER_S / 2, (*CYTON.labels, "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4"))
STOP, RESET, BEGIN, END_OF_REPLY = b"s", b"v", b"b", b"$$$"
STOPPING_S, RESETTING_S = 0.6, 2.2
_LONGEST_REPLY = 2048


def cyton_source(request: SourceRequest) -> SerialSource:
    """Makes the source for `cyton[:PORT]`."""
    port = request.detail.strip()
    return SerialSource(NamedPort(port) if port else DonglePort(), Cyton())


class Cyton:
    """The Cyton's serial protocol, as a `SerialBoard`."""

    baud, stop_command = 115200, STOP

    def handshake(self, port: SerialPort) -> StreamInfo:
        """Stops, resets and starts the board, which may still be streaming with another program's gains."""
        port.write(STOP)
        _listen(port, STOPPING_S, until=b"")
        port.write(RESET)
        *replies, _ = _listen(port, RESETTING_S, until=END_OF_REPLY).split(END_OF_REPLY)
        if not replies:
            raise SourceUnavailable(
                f"No Cyton answers on {port.name}. Set the board's switch to PC and the dongle's to GPIO 6, "
                "and check that this is the dongle's port."
            )
        if b"Failure" in replies[-1]:
            raise SourceUnavailable(
                f"The dongle on {port.name} cannot reach the Cyton. Set the board's switch to PC, check its battery "
                "and bring it nearer. If it is on, pair the two in the OpenBCI GUI."
            )
        daisy = re.search(rb"(?<!no )daisy(?! removed)", b"".join(replies).lower())
        self._finder, self._unwrapper, self._pairs = PacketFinder(), CounterUnwrapper(), DaisyPairs() if daisy else None
        port.write(BEGIN)
        return WITH_DAISY if daisy else CYTON

    def decode(self, data: bytes, arrival: float) -> NumberedSamples:
        samples, counters = self._finder.feed(data)
        numbers = self._unwrapper.count(counters, arrival)
        return self._pairs.feed(samples, numbers) if self._pairs else (samples, numbers)


def _listen(port: SerialPort, seconds: float, until: bytes) -> bytes:
    """Reads until `until` has come and the line is quiet, which the first firmware needs before each command."""
    received, deadline = b"", now() + seconds
    while now() < deadline and ((data := port.read()) or until not in received):
        received = (received + data)[-_LONGEST_REPLY:]
    return received
