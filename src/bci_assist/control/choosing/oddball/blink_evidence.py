"""Turns the timing of blinks into evidence for the highlighted choices.

A blink "answers" a highlight if it follows by the person's reaction time. That time is unknown, so all arrays have an
entry for each hypothesis on a grid of mean delay (`MEANS`) and standard deviation (`JITTERS`), in seconds.
"""

import math
import statistics
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bci_assist.control.choosing.protocol import Highlight
from bci_assist.values.eeg import Floats
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, ReactionTime

_MEANS, _JITTERS = np.arange(0.15, 1.01, 0.03), np.array([0.04, 0.065, 0.1, 0.15])
MEANS, JITTERS = (grid.ravel() for grid in np.meshgrid(_MEANS, _JITTERS))
# A blink later than this is no answer.
DEADLINES = MEANS + 2.5 * JITTERS
OUTLIER_SHARE = 0.1
# People tire, and an amplifier's delay can change.
FORGETTING = 0.02


class ReactionModel:
    """The probability of each reaction-time hypothesis, which every confident choice updates."""

    def __init__(self, calibrated: ReactionTime | None) -> None:
        self._prior = _log_normal_prior(ReactionTime(), 0.3, 0.6)
        if calibrated:
            self._prior = 0.9 * _log_normal_prior(calibrated, 0.1, 0.3) + 0.1 * self._prior
        self.weights = self._prior

    def learn(self, posterior: Floats) -> None:
        self.weights = (1 - FORGETTING) * posterior / posterior.sum() + FORGETTING * self._prior


def density(delay: float) -> Floats:
    """Returns the probability density of a blink `delay` seconds after a highlight, under each hypothesis."""
    near, far = (np.exp(-0.5 * ((delay - MEANS) / spread) ** 2) / spread for spread in (JITTERS, 2.5 * JITTERS))
    mixture: Floats = ((1 - OUTLIER_SHARE) * near + OUTLIER_SHARE * far) / np.sqrt(2 * np.pi)
    return mixture


def _log_normal_prior(centre: ReactionTime, mean_spread: float, jitter_spread: float) -> Floats:
    mean, jitter = np.clip(centre.mean_s, *_MEANS[[0, -1]]), np.clip(centre.jitter_s, *_JITTERS[[0, -1]])
    distances = (np.log(MEANS / mean) / mean_spread) ** 2 + (np.log(JITTERS / jitter) / jitter_spread) ** 2
    weights: Floats = np.exp(-0.5 * distances) / np.exp(-0.5 * distances).sum()
    return weights


ANSWERED_SHARE = 0.8  # of the highlights of the choice that is meant
ANSWERED_SHARE_UNSEEN = 0.4  # of those that begin behind closed lids
NOTICED_WITHIN_S = 0.15  # a clear closure is reported this soon after its onset; a faint one only when it is over
# Ordinary blinks a second: at least this many, and more for someone who has lately blinked more.
MIN_BLINK_RATE = 0.25
RATE_OVER_S = 30.0
BURST_OVER_S = 5.0
RUN_GAP_S = 0.6
RUN_RATE_FACTOR = 3.0
HOLD_RATE_FACTOR = 0.2
_CLEAR_ANSWER = 3.0


@dataclass(frozen=True)
class _Blink:
    onset: float
    end: float
    rate: float  # of such blinks by chance


class BlinkEvidence:
    """Weighs the blinks after each highlight against the rate of this person's spontaneous blinks."""

    def __init__(self) -> None:
        self.closed_since: float | None = None
        self.answered: set[int] = set()  # the choices that a blink has been in time for
        self._pending: list[tuple[Highlight, NDArray[np.bool_]]] = []  # with the hypotheses that still await an answer
        self._blinks: deque[_Blink] = deque(maxlen=8)
        self._unexplained: deque[float] = deque(maxlen=64)
        self._report_delays = deque([NOTICED_WITHIN_S] * 2, maxlen=5)

    def restart(self, explained_since: float = math.inf) -> None:
        self.closed_since = None
        self._pending.clear()
        self.answered.clear()
        while self._unexplained and self._unexplained[-1] >= explained_since:
            self._unexplained.pop()

    def expect(self, highlight: Highlight) -> None:
        self._pending.append((highlight, np.ones(len(MEANS), bool)))

    def handle(self, event: EyesClosed | EyesOpened, is_active: bool) -> None:
        self.closed_since = event.onset if isinstance(event, EyesClosed) else None
        if isinstance(event, EyesClosed):
            self._report_delays.append(max(NOTICED_WITHIN_S, event.t - event.onset))
        if isinstance(event, EyesClosed) or event.gesture not in (Gesture.BLINK, Gesture.HOLD):
            return
        # While the person is actively typing, the last few blinks were most likely answers. Otherwise they may be a
        # burst.
        spans = (RATE_OVER_S,) if is_active else (RATE_OVER_S, BURST_OVER_S)
        recent_rates = (sum(event.onset - past < span for past in self._unexplained) / span for span in spans)
        rate = max(MIN_BLINK_RATE, *recent_rates)
        if self._blinks and event.onset - self._blinks[-1].onset < RUN_GAP_S:
            rate *= RUN_RATE_FACTOR
        rate *= HOLD_RATE_FACTOR if event.gesture is Gesture.HOLD else 1.0
        self._blinks.append(_Blink(event.onset, event.onset + event.duration, rate))
        self._unexplained.append(event.onset)

    def likelihoods(self, t: float) -> Iterator[tuple[tuple[int, ...], Floats]]:
        """Yields each highlight's members and likelihood ratios, for the hypotheses whose answer is now known."""
        known_until = min(t - statistics.median(self._report_delays), self.closed_since or math.inf)
        for highlight, waiting in self._pending:
            if (shown := highlight.shown) is None:
                continue
            fit = np.zeros(len(MEANS))
            for blink in self._blinks:
                if 0 < blink.onset - shown < DEADLINES.max():
                    fit += density(blink.onset - shown) / blink.rate
            due = waiting & ((fit > _CLEAR_ANSWER) | (known_until > shown + DEADLINES))
            if due.any():
                unseen = any(blink.onset - 0.15 < shown < blink.end + 0.1 for blink in self._blinks)
                share = ANSWERED_SHARE_UNSEEN if unseen else ANSWERED_SHARE
                waiting &= ~due
                if (fit[due] > 1).any():
                    self.answered.update(highlight.members)
                yield highlight.members, np.where(due, 1 - share + share * fit, 1.0)
        self._pending = [entry for entry in self._pending if entry[1].any() and t - entry[0].due < 5]
