"""Finds clear blinks in the raw trace, and adds them to the blink statistics.

It relies on neither the estimated polarity nor the estimated coupling, so a wrong estimate cannot confirm itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from bci_assist.decoders.blink.edges import Edge, EdgeFinder, measure_edge
from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.rules import CLEAR_SIGMAS, FASTEST_EDGE, ClosureRules
from bci_assist.decoders.blink.statistics import FAST_LEAK, BlinkExample, BlinkStatistics
from bci_assist.decoders.blink.trace import SPAN, LidTrace

QUIET_BEFORE = 0.25 * FRAME_RATE
LONGEST_TURN = 0.12 * FRAME_RATE  # between the two edges of a pulse
AFTER_PULSE = 10  # frames after a pulse that show the coupling
SLOWEST_CLOSING = 0.2  # seconds, in a blink worth learning from
RUN = 3  # this many odd pulses in a row are no accident
ALIKE = 2.5  # leaks within this factor of each other
SLOWEST_BLINK_DECAY = 4.5  # per second
MOST_LEAK = 12.0
LONGEST_TWIN_GAP = 6 * FRAME_RATE


@dataclass(frozen=True, eq=False)
class Pulse:
    """A movement out and back with no undershoot: a blink on a DC amplifier, or half of a held one on an AC one."""

    out: Edge
    decay: float  # the leak that alone would have brought it back


class BlinkLearner:
    """Learns the polarity, size and pace of blinks, and the amplifier's leak, from pulses."""

    def __init__(self, trace: LidTrace, stats: BlinkStatistics, rules: ClosureRules) -> None:
        self._trace, self._stats, self._rules = trace, stats, rules
        self._finder = EdgeFinder(trace)
        self._edges: list[Edge] = []
        self._waiting: tuple[Edge, Edge] | None = None
        self._single: Pulse | None = None
        self._one_sided = self._run = 0
        self._last_step = np.zeros(len(stats.guess))
        self.explained_until = -1.0  # the frame at which the last closure longer than a blink ended

    def step(self) -> tuple[Edge, Edge] | None:
        """Looks at the newest frame. If two pulses turn out to be one closure, returns its closing and opening."""
        if edge := self._finder.step(self._trace.change, self._trace.raw_noise, leak=0.0):
            self._edges = [*self._edges[-2:], edge]
            if not self._waiting and self._ends_a_pulse():
                self._waiting = self._edges[-2], edge
        if not self._waiting or self._trace.now < self._waiting[1].end + AFTER_PULSE:
            return None
        (out, back), self._waiting = self._waiting, None
        before = self._stats.pattern
        closure = self._study(out, back)
        self._trace.review()
        if before @ self._trace.weights < 0:  # the trace has turned over
            self._finder, self._edges = EdgeFinder(self._trace), []
        return closure

    def _ends_a_pulse(self) -> bool:
        if len(self._edges) < 2:
            return False
        *earlier, out, back = self._edges
        return (
            out.sign != back.sign
            and back.start - out.end < LONGEST_TURN
            and 0.6 < back.size / out.size < 2.2
            and all(out.start - e.end > QUIET_BEFORE or e.size < 0.3 * out.size for e in earlier)
            and out.size > CLEAR_SIGMAS * self._trace.raw_noise
            and FASTEST_EDGE < out.seconds < SLOWEST_CLOSING
            and not self._rules.is_muscle(out.start, out.end, out.size)
        )

    def _study(self, out: Edge, back: Edge) -> tuple[Edge, Edge] | None:
        trace, stats = self._trace, self._stats
        self._one_sided = 0 if self._rules.is_on_both_eyes(out) else self._one_sided + 1
        if 0 < self._one_sided < RUN:
            return None  # a pop, unless only that electrode sees the eyes
        swing = leak_after(out, back, trace)
        leak = stats.leak_or(swing)
        closing, opening = remeasure(out, trace, leak), remeasure(back, trace, leak)
        example = BlinkExample(closing.step, leak, closing.seconds, opening.seconds)
        earlier, self._single = self._single, None
        if swing >= FAST_LEAK:
            stats.learn(example)
            self._run = 0
            return None
        pulse = Pulse(out, _decay(out, back, trace))
        foreseen = stats.leak > pulse.decay / ALIKE  # the tracker expects a closure to fade like this
        if earlier and (closure := self._join(earlier, pulse)):
            self._run = 0
            return None if foreseen else closure
        if out.start > self.explained_until or pulse.decay > 1.5 * MOST_LEAK:
            self._single = pulse
        # Pulses that keep going the same way have no partners, so they are blinks whatever the statistics say.
        self._run = self._run + 1 if self._last_step @ out.step > 0 else 1
        self._last_step = out.step
        if pulse.decay > SLOWEST_BLINK_DECAY and (self._run >= RUN or (self._single and not foreseen)):
            stats.learn(example)
        return None

    def _join(self, first: Pulse, second: Pulse) -> tuple[Edge, Edge] | None:
        trace, stats = self._trace, self._stats
        sizes = [float(pulse.out.step @ trace.weights) for pulse in (first, second)]
        as_guessed = first.out.step @ stats.guess > 0
        if not (
            second.out.start - first.out.start < LONGEST_TWIN_GAP
            and min(first.out.seconds, second.out.seconds) > 1.2 * FASTEST_EDGE
            and -2 < sizes[1] / sizes[0] < -0.5
            and 1 / ALIKE < second.decay / first.decay < ALIKE
            and (sizes[0] > 0 if stats.sure else as_guessed or first.out.seconds < second.out.seconds)
        ):
            return None
        leak = stats.leak_or(min((first.decay + second.decay) / 2, MOST_LEAK))
        closing = remeasure(replace(first.out, sign=int(np.sign(sizes[0]))), trace, leak)
        opening = remeasure(second.out, trace, leak)
        if stats.sure and stats.leak < leak / ALIKE:
            return None
        stats.forget_below(leak / ALIKE)  # those were halves of held blinks too
        stats.learn(BlinkExample(closing.step, leak, closing.seconds, opening.seconds, is_blink=False))
        return closing, opening


def leak_after(closing: Edge, opening: Edge, trace: LidTrace) -> float:
    """Estimates the leak. Once the lids are back where they began, the level is -leak × the area under it."""
    first = int(closing.start)
    levels = (trace.levels(first, int(opening.end) + AFTER_PULSE) - closing.before) @ trace.weights
    area = (np.cumsum(levels) - levels / 2) / FRAME_RATE
    after = slice(2 - AFTER_PULSE, -2)
    # Too great a leak turns blinks into closures, while too small a one does little harm: so the swing is discounted.
    swing = -closing.sign * float(levels[after].mean()) - 0.3 * trace.raw_noise
    return min(max(swing, 0.0) / max(closing.sign * float(area[after].mean()), 1e-9), MOST_LEAK)


def remeasure(edge: Edge, trace: LidTrace, leak: float) -> Edge:
    return measure_edge(trace, edge.sign, int(edge.start) - 2, int(edge.end) + SPAN, leak) or edge


def _decay(out: Edge, back: Edge, trace: LidTrace) -> float:
    levels = out.sign * (trace.levels(int(back.middle) - 2, int(back.end) + 1) - out.before) @ trace.weights
    area = float(np.trapezoid(levels)) / FRAME_RATE
    return max(float(levels[0] - levels[-1]) / max(area, 1e-9), 1e-3)
