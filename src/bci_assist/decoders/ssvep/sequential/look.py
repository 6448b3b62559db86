"""A look that is being reported: when it really ended, and whether it is sure enough to learn from."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.values.eeg import Floats

LONGEST_STEPS = 40  # a look is learnt from in pieces of this length, and its end is sought this far back
LEAD_STEPS = 6  # a response is there at least this long before it is reported
CONFIRMED = 2.0  # nats gained after the start; with fewer, the start is taken to have been false
WORTH_LEARNING = 6.0
SHORTEST_STEPS = 12
# With no example to go by, a response is taken for weaker than it is, so support falls too slowly after it.
UNFAMILIAR_TILT = 0.3
RESPONSE_LAG_SECONDS = 0.1  # from the eye to the filters' output


@dataclass(frozen=True, eq=False)
class Moment:
    t: float
    evidence: Evidence
    support: Floats  # this step's log-likelihood ratio for each stimulus


class Look:
    def __init__(self, stimulus: int, lead_up: Sequence[Moment], familiar: bool) -> None:
        self.stimulus = stimulus
        self._familiar = familiar
        self._reported_at = lead_up[-1].t
        self._unlearnt = [moment.evidence for moment in lead_up]
        self._times = deque([self._reported_at], LONGEST_STEPS)
        # Only evidence that came after the decision counts: what led to it was chosen for looking good.
        self._support = deque([0.0], LONGEST_STEPS)

    def extend(self, moment: Moment) -> None:
        self._unlearnt.append(moment.evidence)
        self._times.append(moment.t)
        self._support.append(self._support[-1] + float(moment.support[self.stimulus]))

    def ended_at(self) -> float:
        """The median of the change point's posterior: support climbs during a look and falls after it."""
        support = np.array(self._support)
        if self._times[0] == self._reported_at and support.max() < CONFIRMED:
            return self._reported_at - RESPONSE_LAG_SECONDS
        if not self._familiar:
            peak = int(support.argmax())
            support -= UNFAMILIAR_TILT * (support[peak] - support[0]) / max(1, peak) * np.arange(len(support))
        odds = np.exp(support - support.max())
        return float(np.interp(odds.sum() / 2, odds.cumsum() - odds / 2, self._times)) - RESPONSE_LAG_SECONDS

    def take_lesson(self, over: bool) -> list[Evidence]:
        """The steps to learn from, once a piece is complete, and none unless they bore the decision out."""
        if not over and len(self._unlearnt) < LONGEST_STEPS:
            return []
        steps, self._unlearnt = self._unlearnt, []
        support = np.array(self._support)[-len(steps) - 1 :]
        lesson = steps[: len(steps) - int(support[::-1].argmax())]
        return lesson if support.max() - support[0] >= WORTH_LEARNING and len(lesson) >= SHORTEST_STEPS else []
