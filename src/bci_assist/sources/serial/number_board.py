"""Any serial board that prints its samples as numbers, a line at a time."""

from collections import Counter

import numpy as np

from bci_assist.sources.protocol import SourceRequest, SourceUnavailable
from bci_assist.sources.serial.counts import Refiner, upsampling
from bci_assist.sources.serial.number_lines import LineReader, Row
from bci_assist.sources.serial.number_spec import HIGHEST_RATE, LOWEST_RATE, NumberSpec, parse_spec
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.serial.source import SerialSource
from bci_assist.sources.serial.usb_ports import NamedPort
from bci_assist.sources.timing.inbox import Numbered
from bci_assist.values.clock import now
from bci_assist.values.eeg import Floats, StreamInfo

# Opening the port restarts an Arduino, so giving up too soon would mean never hearing it.
BOOTING_S, BOOTING_ALOUD_S = 3.0, 6.0
SETTLING_S, MEASURING_S = 0.15, 1.0
LONGEST_PAUSE_S = 0.4
RATE_TOLERANCE = 0.1  # within what the timeline corrects
_USUAL_RATES = (50, 60, 64, 75, 100, 125, 128, 200, 250, 256, 500, 512, 1000)


def number_source(request: SourceRequest) -> SerialSource:
    """Makes the source for `serial:PORT[,OPTIONS]`."""
    spec = parse_spec(request.detail)
    return SerialSource(NamedPort(spec.port), NumberBoard(spec))


class NumberBoard:
    farewell = b""

    def __init__(self, spec: NumberSpec) -> None:
        self.baud, self._spec, self._rate = spec.baud, spec, spec.rate

    def greet(self, port: SerialPort) -> StreamInfo:
        self._lines = LineReader()
        heard = self._listen(port)
        self._columns = Counter(len(row) for _, row in heard).most_common(1)[0][0]
        heard = [(arrival, row) for arrival, row in heard if len(row) == self._columns]
        rate = self._settle_rate(measure_rate(np.array([arrival for arrival, _ in heard])), port)
        self._refiner, self._made = Refiner(rate, np.array([row for _, row in heard])), 0
        return StreamInfo(rate * upsampling(rate), self._labels(port))

    def decode(self, data: bytes, arrival: float) -> Numbered:
        rows = [row for row in self._lines.feed(data) if len(row) == self._columns]
        samples = self._refiner.feed(np.array(rows).reshape(-1, self._columns)) * self._spec.uv
        self._made += len(samples)
        return samples, np.arange(self._made - len(samples), self._made)

    def _listen(self, port: SerialPort) -> list[tuple[float, Row]]:
        """A steady run of lines, each with its arrival. A banner's numbers are followed by a pause, or are few."""
        began, spoke = now(), False
        heard: list[tuple[float, Row]] = []
        while not heard or heard[-1][0] - heard[0][0] < SETTLING_S + MEASURING_S:
            data, arrival = port.read(), now()
            spoke |= bool(data)
            if heard and arrival - heard[-1][0] > LONGEST_PAUSE_S:
                heard = []
            if not heard and arrival - began > (BOOTING_ALOUD_S if spoke else BOOTING_S):
                raise SourceUnavailable(
                    f"The board on {port.name} prints no steady lines of numbers. Check that its sketch does, and "
                    f"that it uses {self.baud} baud, or add its speed to the source, as in ,baud=9600."
                    if spoke
                    else f"The board on {port.name} prints nothing. Check that it is on and that its sketch runs."
                )
            heard += [(arrival, row) for row in self._lines.feed(data)]
        return [(arrival, row) for arrival, row in heard if arrival >= heard[0][0] + SETTLING_S]

    def _settle_rate(self, measured: float, port: SerialPort) -> float:
        """A stated rate is checked too: a wrong one would turn ordinary blinks into held ones."""
        found = f"The board on {port.name} prints about {measured:.0f} lines a second."
        if self._rate and abs(measured / self._rate - 1) < RATE_TOLERANCE:
            return self._rate
        if self._spec.rate:
            raise SourceUnavailable(f"{found} Correct rate={self._spec.rate:g} in the source, or leave it out.")
        usual = min(_USUAL_RATES, key=lambda rate: abs(rate - measured))
        rate = float(usual if abs(measured / usual - 1) < 0.02 else round(measured))
        if not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise SourceUnavailable(f"{found} Change its sketch to print from {LOWEST_RATE:g} to {HIGHEST_RATE:g}.")
        self._rate = rate
        return rate

    def _labels(self, port: SerialPort) -> tuple[str, ...]:
        labels = self._spec.labels or ("VEOG",)
        if len(labels) != self._columns:
            example = "/".join(["VEOG", *(f"Ch{i + 1}" for i in range(1, self._columns))])
            raise SourceUnavailable(
                f"The board on {port.name} prints {self._columns} number{'s' * (self._columns != 1)} a line. "
                f"Name each in the source, with VEOG for the one that shows blinks, as in ,labels={example}"
            )
        return labels


def measure_rate(arrivals: Floats) -> float:
    """Lines come late and in lumps, but never early: the rate is between the promptest near each end."""
    ends = np.flatnonzero(np.diff(arrivals, append=np.inf) > 0)
    if len(ends) < 3:
        return 0.0
    times, third = arrivals[ends], len(ends) // 3
    first, last = 0, len(ends) - 1
    for _ in range(3):
        lateness = times - ends * (times[last] - times[first]) / (ends[last] - ends[first])
        first, last = int(lateness[:third].argmin()), len(ends) - third + int(lateness[-third:].argmin())
    return float((ends[last] - ends[first]) / (times[last] - times[first]))
