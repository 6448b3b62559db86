"""Finds edges, which are single movements of the trace. Every gesture is a closing edge and an opening one."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.trace import SPAN, LidTrace
from bci_assist.values.eeg import Floats

NOISE_SIGMAS = 3.0
LEAST_SHARE = 0.15  # of a blink, within `SPAN` frames
FADED = 0.25  # an edge is over when its speed has fallen to this share of its peak
LONGEST = FRAME_RATE
TURN = 0.15 * FRAME_RATE  # edges nearer each other than this are one movement


@dataclass(frozen=True, eq=False)
class Edge:
    """One rise or fall of the trace. Its times are in frames, with fractions."""

    sign: int
    start: float
    middle: float
    end: float
    seconds: float  # how long the whole movement would take at the speed of its middle part
    size: float  # µV on the trace
    step: Floats  # µV on each channel, signed
    before: Floats  # each channel's level as it began
    slopes: Floats  # its course at 32 Hz, differentiated, and positive in its own direction

    @property
    def steepest(self) -> float:
        """The most µV that it covers in a sixteenth of a second. Unlike `seconds`, a slow tail does not change it."""
        return float(np.convolve(self.slopes, (1, 1)).max())

    def undoes(self, other: "Edge | None") -> bool:
        """Whether this turns straight back from a comparable edge."""
        return bool(
            other and other.sign != self.sign and self.start - other.end < TURN and other.size > 0.4 * self.size
        )


class EdgeFinder:
    """Splits the trace's movement into edges, a frame at a time."""

    def __init__(self, trace: LidTrace) -> None:
        self._trace = trace
        self._sign = 0
        self._first = 0
        self._peak = 0.0
        self._trough = 0.0  # the slowest since the last edge in this direction
        self.moving = 0  # the sign of the edge under way

    def onset(self) -> float:
        """Returns the frame at which the edge under way began."""
        so_far = measure_edge(self._trace, self._sign, self._first - SPAN, self._trace.now, 0.0)
        return so_far.start if so_far else self._first

    def step(self, movement: float, noise: float, leak: float) -> Edge | None:
        """Takes the newest frame's movement, and returns the edge that it ends, if any."""
        trace = self._trace
        threshold = max(NOISE_SIGMAS * noise, LEAST_SHARE * trace.blink_size)
        speed = movement * self._sign
        edge = None
        if self.moving:
            self._peak = max(self._peak, speed)
            if speed > FADED * self._peak and trace.now - self._first < LONGEST:
                return None
            edge = measure_edge(trace, self._sign, self._first - SPAN, trace.now, leak)
            self.moving, self._first, self._trough = 0, trace.now, max(speed, 0.0)
        if speed <= 0:
            self._sign = 1 if movement > 0 else -1
            self._first, self._trough, speed = trace.now, 0.0, abs(movement)
        if speed < max(self._trough, FADED * threshold):
            self._first, self._trough = trace.now, min(self._trough, speed)
        elif speed > self._trough + threshold:
            self.moving, self._peak = self._sign, speed
            self._first = max(self._first, trace.now - 2 * SPAN)
        return edge


def measure_edge(trace: LidTrace, sign: int, first: int, last: int, leak: float) -> Edge | None:
    """Returns the greatest movement in this direction between these frames."""
    first = max(first - 1, trace.oldest)
    lids = trace.lids(first, last, leak)
    smooth = lids.copy()
    smooth[1:-1] = (lids[:-2] + lids[1:-1] + lids[2:]) / 3
    mix = sign * trace.weights
    course = smooth @ mix
    top = int((course - np.minimum.accumulate(course)).argmax())
    if not top:
        return None
    bottom = int(course[:top].argmin())
    size = float(course[top] - course[bottom])
    progress: list[float] = ((lids[bottom : top + 1] @ mix - course[bottom]) / size).tolist()
    early, middle, late = (_time_below(progress, share) for share in (0.15, 0.5, 0.85))
    # The steepest stretch, drawn back to the starting level, dates the start without the drift that came before.
    slope, steepest = max((after - before, i) for i, (before, after) in enumerate(pairwise(progress)))
    tangent = steepest - progress[steepest] / max(slope, 1e-9)
    origin = first + bottom
    before = trace.levels(origin - 4, origin)
    at_32_hz = course[[*range(bottom, top, FRAME_RATE // 32), top]]
    return Edge(
        sign=sign,
        start=origin + min(max(early - 0.6 * (middle - early), tangent - 0.5, -1.0), middle),
        middle=origin + middle,
        end=origin + late,
        seconds=max(late - early, 0.5) / 0.7 / FRAME_RATE,
        size=size,
        step=smooth[top] - smooth[bottom],
        before=before.sum(axis=0) / len(before),
        slopes=at_32_hz[1:] - at_32_hz[:-1],
    )


def _time_below(progress: list[float], share: float) -> float:
    """Returns when `progress` passes `share`. Counting all the time spent below makes ripples cancel."""
    frames = 0.0
    for before, after in pairwise(progress):
        if before < share and after < share:
            frames += 1
        elif before < share or after < share:
            frames += (share - min(before, after)) / abs(after - before)
    return frames


def seconds_shut(closing: Edge, opening: Edge) -> float:
    """Returns the time from lids down until they clearly rise, so that a drowsy blink's slow ends do not count."""
    return max((opening.start + opening.middle) / 2 - closing.end, 1.0) / FRAME_RATE
