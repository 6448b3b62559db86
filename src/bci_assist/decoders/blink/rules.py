"""The rules that tell a closure of the eyes from whatever else moves the trace."""

from collections import deque
from math import inf, log

import numpy as np

from bci_assist.decoders.blink.edges import Edge, seconds_shut
from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.model import BlinkLimits, blink_features, is_within
from bci_assist.decoders.blink.statistics import BlinkStatistics
from bci_assist.decoders.blink.trace import LidTrace

LEAST_BLINK, MOST_BLINK = 0.3, 4.0  # of the usual blink's size
BLINK_SIGMAS = 4.0
CLEAR_SIGMAS = 6.0  # above the noise, for a blink to be worth learning from
PLAIN_SIGMAS = 10.0  # above the noise, for blinks to need no matched filter
FASTEST_EDGE = 0.034  # seconds; a pop is instant, and only the filters give it a duration
LEAST_POP, LOOSE_FOR = 0.5, FRAME_RATE  # of a blink; frames after one in which the electrode is still not trusted
SLOWEST_CLOSING, SLOWEST_OPENING = 0.33, 0.4  # the head moves more slowly than lids do
SLOWEST_IN_A_RUN = 0.14  # blinks that follow each other at once are brisk; a slow to and fro is the head swaying
SLOWEST_SACCADE = 0.095  # seconds, as measured through the filters
AS_STEEP = 0.9  # of the way out; lids open more gently than they close
OVERSHOOT = 1.1  # times the way out
HOLD_TRAVEL = 0.22  # seconds of closing plus opening in the median deliberate hold
MOST_TRAVEL = 1.4  # times the usual; about one deliberate hold in twenty is slower
LARGEST_GLANCE = 280.0  # µV on the forehead, from the middle of a screen to its edge


class ClosureRules:
    """Judges edges and pairs of edges by their size, speed and spread over the channels."""

    def __init__(self, trace: LidTrace, stats: BlinkStatistics, limits: BlinkLimits) -> None:
        self._trace, self._stats, self._limits = trace, stats, limits
        self._glances: deque[Edge] = deque(maxlen=8)
        self._loose_until = -inf

    def is_closing(self, edge: Edge, previous: Edge | None) -> bool:
        trace = self._trace
        slowest = SLOWEST_IN_A_RUN if edge.undoes(previous) else SLOWEST_CLOSING
        return (
            edge.size >= max(LEAST_BLINK * trace.blink_size, BLINK_SIGMAS * trace.blink_noise)
            and (edge.size <= MOST_BLINK * trace.blink_size or not self._stats.sure)
            and FASTEST_EDGE <= edge.seconds <= slowest
            and self.is_on_both_eyes(edge)
            and not self.is_muscle(edge.start, edge.end, edge.size)
        )

    def is_blink(self, closing: Edge, opening: Edge, usual_size: float) -> bool:
        if self.is_muscle(closing.start, opening.end, closing.size):
            return False
        return is_within(blink_features(closing, opening, usual_size), self._limits.blink)

    def are_blinks_plain(self) -> bool:
        """Whether the usual blink stands so far above the noise that its edges are seldom missed."""
        return self._stats.sure and self._trace.blink_size > PLAIN_SIGMAS * self._trace.blink_noise

    def is_faint_blink(self, closing: Edge, opening: Edge) -> bool:
        """Whether a peak of the matched filter is the lids, and no pop, twitch or knock."""
        return (
            closing.seconds >= FASTEST_EDGE
            and (closing.size <= MOST_BLINK * self._trace.blink_size or not self._stats.sure)
            and self.is_on_both_eyes(closing)
            and self.is_blink(closing, opening, closing.size)  # by shape alone, since blinks may have weakened
        )

    def could_be_held(self, closing: Edge) -> bool:
        limits, share = self._limits, closing.size / self._trace.blink_size
        guessed = 1 if self._stats.known else 2.5  # blinks differ that much between people
        return (
            limits.least_hold <= share <= limits.most_hold * guessed
            and closing.size >= limits.least_sigmas * self._trace.noise
            and closing.seconds <= limits.slowest_closing
        )

    def looks_shut(self, closing: Edge) -> bool:
        """Whether the closing alone is reason enough to keep the pointer waiting."""
        usual = min(self._stats.closing, SLOWEST_SACCADE)
        if not (
            self.could_be_held(closing)
            and closing.size >= BlinkLimits.least_sigmas * self._trace.noise
            and 0.75 * usual <= closing.seconds <= 0.75 * self._limits.slowest_closing
        ):
            return False
        if closing.seconds > SLOWEST_SACCADE:
            return True
        from_blink = _distance(closing, self._trace.blink_size, max(usual, closing.seconds))
        if not self._stats.known:
            from_blink = min(from_blink, 0.3)  # the size is only a guess
        return from_blink < 0.5 and all(from_blink < _distance(closing, g.size, g.seconds) for g in self._glances)

    def is_held(self, closing: Edge, opening: Edge) -> bool:
        """Whether the lids were really shut between these edges. A wrong yes is a stray click."""
        return (
            self.could_be_held(closing)
            and closing.start > self._loose_until
            and closing.size >= BLINK_SIGMAS * self._trace.noise_before(int(closing.start))
            and 0.55 <= opening.size / closing.size <= 1.8
            and opening.seconds <= SLOWEST_OPENING
            and not self._may_be_a_pause(closing, opening)
            and not self.is_glance(closing, opening)
            and self.is_on_both_eyes(opening)
            and not self.is_muscle(closing.end, opening.start, closing.size)
            and is_within(blink_features(closing, opening, self._trace.blink_size), self._limits.hold)
        )

    def is_drowsy(self, closing: Edge, opening: Edge, hold_seconds: float) -> bool:
        """Whether this is a slow, tired blink. Lids that are closed on purpose move briskly and stay down."""
        usual = max(self._limits.hold_travel or HOLD_TRAVEL, self._stats.closing + self._stats.opening)
        slowness = (closing.seconds + opening.seconds) / usual
        return slowness > MOST_TRAVEL or seconds_shut(closing, opening) < slowness * hold_seconds

    def is_glance(self, out: Edge, back: Edge) -> bool:
        """Whether the eyes jumped there and back, which is faster than this person's lids open."""
        usual = self._stats.opening
        slowest = self._limits.slowest_glance or min(max(0.8 * usual, 0.06), SLOWEST_SACCADE)
        if not self._stats.known and (out.size > LARGEST_GLANCE or self.opens_slower(out, back)):
            slowest *= 0.75
        elif out.size < 0.75 * self._trace.blink_size:
            slowest *= 1.2  # small is likelier to be a glance, and noise blurs it more
        # Drift can draw out the way back, but the jump is still in it.
        drawn_out = back.size > OVERSHOOT * out.size and back.steepest > AS_STEEP * out.steepest
        jumps_back = back.seconds < slowest or drawn_out
        return (out.seconds < slowest and jumps_back) or back.seconds < min(0.55 * usual, 0.8 * slowest)

    def _may_be_a_pause(self, closing: Edge, opening: Edge) -> bool:
        """Whether this may be the gap between two closures, which passes for one while the polarity is unknown."""
        return not self._stats.known and closing.seconds > (1.6 if closing.sign > 0 else 1.15) * opening.seconds

    def opens_slower(self, closing: Edge, opening: Edge) -> bool:
        """Whether a clean closure opens more slowly than it closed, as lids do. A glance takes as long each way."""
        return opening.seconds > 1.25 * closing.seconds and closing.size > 2.5 * CLEAR_SIGMAS * self._trace.noise

    def note_glance(self, edge: Edge) -> None:
        if edge.seconds < SLOWEST_SACCADE and edge.size > LEAST_BLINK * self._trace.blink_size:
            self._glances.append(edge)

    def note_pop(self, edge: Edge) -> None:
        """Distrusts closures for a while after a pop. A loose reference's jumps can pair up like a closure."""
        if edge.seconds < FASTEST_EDGE and edge.size > LEAST_POP * self._trace.blink_size:
            self._loose_until = edge.end + LOOSE_FOR

    def is_on_both_eyes(self, edge: Edge) -> bool:
        """Whether all channels move together. A pop moves one, and a sideways glance two against each other."""
        trace, pattern = self._trace, self._stats.pattern
        weight = trace.weights * pattern / trace.blink_size
        counted = weight > 0.04
        if weight.max() > 0.8 or counted.sum() < 2:
            return True  # no second channel is good enough to compare with
        shares = np.sort(edge.sign * edge.step[counted] / pattern[counted])
        return bool(shares[-2] >= 0.4 * min(edge.size / trace.blink_size, 1.5))

    def is_muscle(self, first: float, last: float, size: float) -> bool:
        muscle = self._trace.muscle(int(first), int(max(first, last)) + 1)
        return muscle > 3 * self._trace.usual_muscle and muscle > 0.2 * size


def _distance(edge: Edge, size: float, seconds: float) -> float:
    return abs(log(edge.size / size)) + abs(log(edge.seconds / seconds))
