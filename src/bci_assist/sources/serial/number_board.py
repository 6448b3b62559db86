"""Reads any serial board that prints its samples as lines of numbers, as for Arduino's serial plotter."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceRequest, SourceUnavailable
from bci_assist.sources.serial.counts import CountConditioner, upsampling
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.serial.source import SerialSource
from bci_assist.sources.serial.usb_ports import NamedPort
from bci_assist.sources.timing.sample_queue import NumberedSamples
from bci_assist.values.clock import now
from bci_assist.values.eeg import Floats, StreamInfo

LOWEST_RATE, HIGHEST_RATE = 30.0, 2000.0
_LIMITS = {"baud": (300, 12_000_000), "rate": (LOWEST_RATE, HIGHEST_RATE), "uv": (1e-6, 1e6)}
_FORM = "Write serial:PORT[,baud=115200][,rate=HZ][,uv=MICROVOLTS][,labels=A/B]."
LONGEST_LINE = 1024
_NAME = rb"(?:>?[A-Za-z_][\w.-]*(?: [A-Za-z_][\w.-]*)* ?[:=] *)?"
_NUMBER = rb"([-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?|nan|-?inf|ovf)"
_FIELD = re.compile(_NAME + _NUMBER + rb"(?:[ \t,;]+|$)")

Row = tuple[float, ...]
# Opening the port restarts an Arduino, so giving up too soon would mean never receiving a line.
BOOTING_S, BOOTING_WITH_OUTPUT_S = 3.0, 6.0
SETTLING_S, MEASURING_S = 0.15, 1.0
LONGEST_PAUSE_S = 0.4
RATE_TOLERANCE = 0.1  # within what the timeline corrects
_USUAL_RATES = (50, 60, 64, 75, 100, 125, 128, 200, 250, 256, 500, 512, 1000)


@dataclass(frozen=True)
class NumberSpec:
    """What follows `serial:` in a source's spec."""

    port: str
    baud: int = 115200
    rate: float | None = None  # lines a second
    uv: float = 1.0  # µV per count
    labels: tuple[str, ...] = ()


def parse_spec(detail: str) -> NumberSpec:
    port, *options = (part.strip() for part in detail.split(","))
    if not port or "=" in port:
        raise UserError(f"The serial source needs a port: `bci-assist devices` lists them. {_FORM}")
    numbers: dict[str, float] = {}
    labels: tuple[str, ...] = ()
    for option in filter(None, options):
        key, _, value = option.partition("=")
        if (key := key.strip().lower()) in _LIMITS:
            numbers[key] = _within(key, value, *_LIMITS[key])
        elif key != "labels":
            raise UserError(f"The serial source has no option {option!r}. {_FORM}")
        elif not all(labels := tuple(label.strip() for label in value.split("/"))):
            raise UserError("A label of the serial source is empty. Name each column, such as labels=time/VEOG.")
    baud = round(numbers.get("baud", NumberSpec.baud))
    return NumberSpec(port, baud, numbers.get("rate"), numbers.get("uv", NumberSpec.uv), labels)


def _within(key: str, text: str, least: float, most: float) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise UserError(f"The serial source's {key} is {text!r}. Give a number from {least:g} to {most:.0f}.")
    return value


class LineReader:
    """Splits bytes into lines of numbers, each of which may have a name."""

    def __init__(self) -> None:
        self.unread = b""
        self._is_partial = True  # reading may have begun in the middle of a line

    def feed(self, data: bytes) -> list[Row]:
        """Returns the lines that these bytes complete, if they hold nothing but numbers and their names."""
        *lines, self.unread = re.split(rb"[\r\n]", self.unread + data)
        if lines and self._is_partial:
            lines, self._is_partial = lines[1:], False
        if len(self.unread) > LONGEST_LINE:
            self.unread, self._is_partial = b"", True
        return [row for line in lines if len(line) <= LONGEST_LINE and (row := _numbers(line.strip()))]


def _numbers(line: bytes) -> Row:
    row, at = [], 0
    while at < len(line):
        if not (field := _FIELD.match(line, at)):
            return ()
        row.append(float("nan" if field[1].endswith((b"inf", b"ovf")) else field[1]))
        at = field.end()
    return tuple(row)


def number_source(request: SourceRequest) -> SerialSource:
    """Makes the source for `serial:PORT[,OPTIONS]`."""
    spec = parse_spec(request.detail)
    return SerialSource(NamedPort(spec.port), NumberBoard(spec))


class NumberBoard:
    """A `SerialBoard` that learns the number of columns and the rate from the first lines."""

    stop_command = b""

    def __init__(self, spec: NumberSpec) -> None:
        self.baud, self._spec, self._rate = spec.baud, spec, spec.rate

    def handshake(self, port: SerialPort) -> StreamInfo:
        self._lines = LineReader()
        received = self._listen(port)
        self._columns = Counter(len(row) for _, row in received).most_common(1)[0][0]
        received = [(arrival, row) for arrival, row in received if len(row) == self._columns]
        rate = self._settle_rate(measure_rate(np.array([arrival for arrival, _ in received])), port)
        self._conditioner, self._made = CountConditioner(rate, np.array([row for _, row in received])), 0
        return StreamInfo(rate * upsampling(rate), self._labels(port))

    def decode(self, data: bytes, arrival: float) -> NumberedSamples:
        rows = [row for row in self._lines.feed(data) if len(row) == self._columns]
        samples = self._conditioner.feed(np.array(rows).reshape(-1, self._columns)) * self._spec.uv
        self._made += len(samples)
        return samples, np.arange(self._made - len(samples), self._made)

    def _listen(self, port: SerialPort) -> list[tuple[float, Row]]:
        """Returns a steady run of lines with their arrival times. A banner's are few, or end in a pause."""
        began, has_output = now(), False
        received: list[tuple[float, Row]] = []
        while not received or received[-1][0] - received[0][0] < SETTLING_S + MEASURING_S:
            data, arrival = port.read(), now()
            has_output |= bool(data)
            if received and arrival - received[-1][0] > LONGEST_PAUSE_S:
                received = []
            if not received and arrival - began > (BOOTING_WITH_OUTPUT_S if has_output else BOOTING_S):
                raise SourceUnavailable(
                    f"The board on {port.name} prints no steady lines of numbers. Check that its sketch does, and "
                    f"that it uses {self.baud} baud, or add its speed to the source, as in ,baud=9600."
                    if has_output
                    else f"The board on {port.name} prints nothing. Check that it is on and that its sketch runs."
                )
            received += [(arrival, row) for row in self._lines.feed(data)]
        return [(arrival, row) for arrival, row in received if arrival >= received[0][0] + SETTLING_S]

    def _settle_rate(self, measured: float, port: SerialPort) -> float:
        """Returns the rate to use. A stated one is checked: a wrong one would turn blinks into held blinks."""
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
    """Returns lines per second. Lines come late and in bursts, so it uses the least delayed near each end."""
    ends = np.flatnonzero(np.diff(arrivals, append=np.inf) > 0)
    if len(ends) < 3:
        return 0.0
    times, third = arrivals[ends], len(ends) // 3
    first, last = 0, len(ends) - 1
    for _ in range(3):
        lateness = times - ends * (times[last] - times[first]) / (ends[last] - ends[first])
        first, last = int(lateness[:third].argmin()), len(ends) - third + int(lateness[-third:].argmin())
    return float((ends[last] - ends[first]) / (times[last] - times[first]))
