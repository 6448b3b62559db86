"""Follows the lids through one unbroken run of frames, pairing each closing edge with its opening."""

from collections.abc import Callable
from dataclasses import replace
from math import exp, inf

from bci_assist.decoders.blink.closure import Closure, ClosureReporter
from bci_assist.decoders.blink.edges import TURN, Edge, EdgeFinder, measure_edge, seconds_shut
from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.learner import BlinkLearner
from bci_assist.decoders.blink.matched_filter import MatchedFilter, MatchPeak, PeakHistory
from bci_assist.decoders.blink.model import BlinkLimits
from bci_assist.decoders.blink.rules import ClosureRules
from bci_assist.decoders.blink.statistics import FAST_LEAK, BlinkStatistics
from bci_assist.decoders.blink.trace import SPAN, LidTrace
from bci_assist.values.intents import Gesture, GestureTimes

PairObserver = Callable[[float, Edge, Edge, float], None]
"""Is given each pair of edges before it is judged: the onset, the closing, the opening and the usual blink's size."""

BLINK_WAIT = 0.2  # seconds for which any closing pauses the pointer
LEVEL_TRUSTED = 3.0  # seconds; after that, drift and the amplifier's leak have spoilt the level
LONGEST_PAUSE = 60.0
LONGEST_GUESS = 10.0  # until this person's blinks are known, a knock on the headset can pass for closing eyes
FIRST_FRAMES = FRAME_RATE // 4
RUN_GAP = FRAME_RATE * 3 // 4  # frames; blinks nearer each other than this are a run
EDGES_TRUSTED = 30 * FRAME_RATE  # frames after a gesture; with none for longer, the blinks may have weakened
AFTER_REST = FRAME_RATE  # frames after a rest in which the lids may flutter


class LidTracker:
    """Pairs edges into gestures. A doubtful closure is withdrawn, to free the pointer, but followed until it opens."""

    def __init__(
        self,
        stats: BlinkStatistics,
        limits: BlinkLimits,
        times: GestureTimes,
        reporter: ClosureReporter,
        witness: PairObserver | None = None,
    ) -> None:
        self._stats, self._times, self._reporter, self._witness = stats, times, reporter, witness
        self._trace = LidTrace(stats)
        self._rules = ClosureRules(self._trace, stats, limits)
        self._learner = BlinkLearner(self._trace, stats, self._rules)
        self._edges = EdgeFinder(self._trace)
        self._filter, self._peaks = MatchedFilter(self._trace, stats), PeakHistory(stats)
        self._closure: Closure | None = None
        self._last: tuple[Edge, Edge] | None = None
        self._previous: Edge | None = None
        self._end_of_blink: Edge | None = None
        self._calm_from = 0.0
        self._reported_until = -1.0  # the frame at which the last gesture ended
        self._last_paired = -inf  # the same, for a gesture that was found by its edges

    def step(self, levels: list[float], muscle: list[float], frozen: list[bool]) -> None:
        trace = self._trace
        trace.add(levels, muscle, frozen)
        if not trace.alive:
            self._learner = BlinkLearner(trace, self._stats, self._rules)
            self._start_over()
            return
        movement = self._movement()
        if edge := self._edges.step(movement, trace.blink_noise, self._stats.leak):
            self._on_edge(edge)
            self._previous = edge
        if self._closure:
            if trace.now % 2 == 0:
                self._watch(self._closure)
        elif not self._may_close(self._edges.moving):
            self._reporter.withdraw()
        elif not self._reporter.closed and abs(movement) > 0.25 * trace.blink_size:
            self._reporter.close(self._edges.onset())
        self._learn()
        if (peak := self._filter.step()) and self._peaks.admits(peak):
            self._on_peak(peak)

    def _on_peak(self, peak: MatchPeak) -> None:
        """Reports a blink that the edges missed. A peak never clicks, and never ends a closure that might."""
        trace, closure = self._trace, self._closure
        if peak.centre - peak.width / 4 < self._reported_until:
            return
        if self._rules.are_blinks_plain() and trace.now - self._last_paired < EDGES_TRUSTED:
            return  # this person's blinks show as edges, so it was something else
        own = closure is not None and closure.closing.middle > peak.start - SPAN  # one of its edges began the closure
        if closure and (self._rules.could_be_held(closure.closing) if own else self._reporter.closed):
            return
        top = round(peak.centre)
        closing = measure_edge(trace, peak.sign, round(peak.start) - 1, top + 2, self._stats.leak)
        opening = measure_edge(trace, -peak.sign, top - 1, round(peak.end) + 2, self._stats.leak)
        if not (closing and opening and self._rules.is_faint_blink(closing, opening)):
            return
        self._closure = None if own else closure
        self._reporter.withdraw()
        if self._witness:
            self._witness(self._reporter.seconds(closing.start), closing, opening, trace.blink_size)
        self._reporter.close(closing.start)
        self._reporter.open(seconds_shut(closing, opening), Gesture.BLINK)
        self._reported_until = opening.end

    def _learn(self) -> None:
        weights = self._trace.weights
        found = self._learner.step()
        if self._trace.weights is not weights and self._trace.weights @ weights < 0:
            self._start_over()  # the polarity was wrong
        if found and found[0].start > self._learner.explained_until:
            self._drop()
            self._finish(Closure(replace(found[0], sign=1)), replace(found[1], sign=-1))

    @property
    def _leak_doubt(self) -> float:
        """By how much the amplifier's leak may be greater than its estimate."""
        return 1.0 + 0.25 * min(self._stats.leak, 4.0) if self._stats.sure else 3.5

    def _movement(self) -> float:
        """Returns the lids' movement, less any return to the baseline that the amplifier alone could explain."""
        trace = self._trace
        movement = trace.movement
        if self._closure:
            closing = self._closure.closing
        elif self._last and trace.now - self._last[1].end < FRAME_RATE / 2:
            closing = self._last[0]
        else:
            return movement
        sag = (trace.level - float(closing.before @ trace.weights)) * self._leak_doubt * SPAN / FRAME_RATE
        if sag * movement >= 0:
            return movement
        return movement + sag if abs(sag) < abs(movement) else 0.0

    def _may_close(self, sign: int) -> bool:
        return sign > 0 or (sign < 0 and not self._stats.known)

    def _on_edge(self, edge: Edge) -> None:
        self._rules.note_pop(edge)
        closure = self._closure
        if closure and edge.sign != closure.closing.sign:
            self._on_opening(closure, edge)
        elif closure:
            self._on_further_closing(closure, edge)
        elif not self._may_close(edge.sign):
            self._rules.note_glance(edge)
        elif self._rules.is_closing(edge, self._previous):
            self._begin(Closure(edge))
        else:
            self._reporter.withdraw()

    def _on_opening(self, closure: Closure, edge: Edge) -> None:
        trace = self._trace
        if (start := closure.start_of(edge)) < edge.start:
            edge = measure_edge(trace, edge.sign, int(start), trace.now, self._stats.leak) or edge
        if not closure.ends_with(edge, trace.blink_size) or self._finish(closure, edge):
            return
        if not self._stats.known and self._rules.is_closing(edge, self._previous):
            self._begin(Closure(edge, reversed_guess=True))  # the polarity may be the other way round

    def _on_further_closing(self, closure: Closure, edge: Edge) -> None:
        trace, first = self._trace, closure.closing
        if edge.start - first.end < TURN and not closure.partial:
            if edge.size > first.size:
                closure.closing = measure_edge(trace, edge.sign, int(first.start), trace.now, self._stats.leak) or edge
        elif edge.size >= 0.5 * min(first.size, trace.blink_size) and self._rules.is_closing(edge, self._previous):
            # Shut eyes cannot close again: that was a glance, or the opening was missed.
            beneath = first.size if self._reporter.closed else 0.0
            self._drop()
            self._begin(Closure(edge, beneath=beneath))
        else:
            closure.note_bump(edge)

    def _begin(self, closure: Closure) -> None:
        closing = closure.closing
        # Turning straight back from a dip is the end of the dip, unless that dip was the end of a blink.
        after_blink = self._stats.known and self._previous is self._end_of_blink
        closure.may_act = closing.start >= self._calm_from and (after_blink or not closing.undoes(self._previous))
        self._closure = closure
        self._reporter.close(closing.start)

    def _watch(self, closure: Closure) -> None:
        """Looks for reasons, other than an opening edge, to think that the eyes are not shut."""
        trace, closing = self._trace, closure.closing
        age = (trace.now - closing.end) / FRAME_RATE
        if abs(closing.step @ trace.weights) < 0.4 * closing.size:
            self._drop()  # the channel that showed it has frozen or turned noisy
        elif self._edges.moving:
            return
        elif age < LEVEL_TRUSTED and self._has_faded(closing, age):
            self._fade(closure)
        elif age > (LONGEST_PAUSE if self._stats.sure else LONGEST_GUESS):
            self._reporter.withdraw()
        elif age > BLINK_WAIT and not closure.checked:
            closure.checked = True
            # A stream can begin in a blink, whose opening passes for a closing while the polarity is unknown.
            may_be_an_opening = closing.start < FIRST_FRAMES and not self._stats.known
            if may_be_an_opening or not (closure.may_act and self._rules.looks_shut(closing)):
                self._reporter.withdraw()

    def _has_faded(self, closing: Edge, age: float) -> bool:
        trace = self._trace
        kept = exp(-self._leak_doubt * age)
        if kept < 0.25 and not self._stats.sure:
            return False
        level = trace.lid_level(int(closing.start), closing.before) * closing.sign
        return level < (0.5 * kept - 0.05) * closing.size

    def _fade(self, closure: Closure) -> None:
        """Handles a trace that came back too slowly to make an edge. If that was soon, it is a drowsy blink."""
        trace, closing = self._trace, closure.closing
        if (trace.now - closing.end) / FRAME_RATE > 1 / self._leak_doubt + self._times.hold:
            self._reporter.withdraw()
            return
        opening = measure_edge(trace, -closing.sign, int(closing.end), trace.now, self._stats.leak)
        if opening and seconds_shut(closing, opening) < self._times.hold:
            self._finish(closure, opening)
        elif self._stats.leak < FAST_LEAK:
            self._drop()
        else:
            self._reporter.withdraw()  # a level rebuilt from so leaky a signal is too unsure to give up on

    def _finish(self, closure: Closure, opening: Edge) -> bool:
        """Judges and reports a closure that is over. Returns whether it was a gesture."""
        closing = closure.closing
        seconds = seconds_shut(closing, opening)
        if self._witness:
            self._witness(self._reporter.seconds(closing.start), closing, opening, self._trace.blink_size)
        gesture = self._times.classify(seconds)
        if gesture is Gesture.BLINK:
            real = self._rules.is_blink(closing, opening, self._trace.blink_size)
            self._end_of_blink = opening
            if real and self._stats.sure and closing.size > 0.6 * self._trace.blink_size:
                self._trace.blinking_until = self._trace.now + RUN_GAP
        elif gesture is Gesture.REST:
            real = self._rules.could_be_held(closing) and not self._rules.is_glance(closing, opening)
            if real:
                self._calm_from = opening.end + AFTER_REST
        else:
            real = closure.can_act_on(opening) and self._rules.is_held(closing, opening)
            real = real and (not closure.reversed_guess or self._rules.opens_slower(closing, opening))
            real = real and not (gesture is Gesture.HOLD and self._rules.is_drowsy(closing, opening, self._times.hold))
        if gesture is not Gesture.BLINK:
            if real:
                self._learner.explained_until = opening.end
            elif self._rules.is_glance(closing, opening):
                self._rules.note_glance(closing)
        if real:
            self._reporter.close(closing.start)
            self._reported_until = self._last_paired = opening.end
        self._reporter.open(seconds, gesture if real else None)
        self._closure, self._last = None, (closing, opening)
        return real

    def _drop(self) -> None:
        self._closure = None
        self._reporter.withdraw()

    def _start_over(self) -> None:
        self._edges, self._last, self._previous = EdgeFinder(self._trace), None, None
        self._filter, self._peaks = MatchedFilter(self._trace, self._stats), PeakHistory(self._stats)
        self._drop()
