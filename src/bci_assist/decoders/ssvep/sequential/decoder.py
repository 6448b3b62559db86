"""The sequential decoder itself: it starts and ends looks by their probability, and learns from the sure ones."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.sequential.front_end import Evidence, EvidenceStep, FrontEnd
from bci_assist.decoders.ssvep.sequential.idle_noise import IdleNoise
from bci_assist.decoders.ssvep.sequential.lines import line_frequencies
from bci_assist.decoders.ssvep.sequential.model import from_model
from bci_assist.decoders.ssvep.sequential.posterior import LookPosterior
from bci_assist.decoders.ssvep.sequential.response_prior import LookExample, ResponsePrior, fit_prior, measure_response
from bci_assist.values.eeg import Chunk, Floats
from bci_assist.values.intents import SsvepEstimate

LONGEST_STEPS = 40  # a look is learnt from in pieces of this length, and its end is sought this far back
LEAD_STEPS = 6  # a response is there at least this long before it is reported
CONFIRMED = 2.0  # nats gained after the start; with fewer, the start is taken to have been false
WORTH_LEARNING = 6.0
SHORTEST_STEPS = 12
# With no example to go by, a response is taken for weaker than it is, so its evidence falls too slowly after it.
UNFAMILIAR_TILT = 0.3
RESPONSE_LAG_SECONDS = 0.1  # from the eye to the filters' output

START_NATS = 1.55  # the log odds at which a look is reported
STOP = 0.3  # the probability below which a look ends
EAGERNESS_FACTOR = 2.5  # on the start, at either end of the setting
REMEMBERED_LOOKS = 12  # for each stimulus, beside the calibration's, which are never forgotten


@dataclass(frozen=True, eq=False)
class ScoredStep:
    t: float
    evidence: Evidence
    support: Floats  # this step's log-likelihood ratio for each stimulus


class ActiveLook:
    """A look that is being reported. It estimates when the look ended, and picks the steps to learn from."""

    def __init__(self, stimulus: int, lead_up: Sequence[ScoredStep], familiar: bool) -> None:
        self.stimulus = stimulus
        self._familiar = familiar
        self._reported_at = lead_up[-1].t
        self._unlearnt = [step.evidence for step in lead_up]
        self._times = deque([self._reported_at], LONGEST_STEPS)
        # Only evidence that came after the decision counts: what led to it is biased by selection.
        self._support = deque([0.0], LONGEST_STEPS)

    def extend(self, step: ScoredStep) -> None:
        self._unlearnt.append(step.evidence)
        self._times.append(step.t)
        self._support.append(self._support[-1] + float(step.support[self.stimulus]))

    def ended_at(self) -> float:
        """Returns the median of the change point's posterior. Support climbs during a look and falls after it."""
        support = np.array(self._support)
        if self._times[0] == self._reported_at and support.max() < CONFIRMED:
            return self._reported_at - RESPONSE_LAG_SECONDS
        if not self._familiar:
            peak = int(support.argmax())
            support -= UNFAMILIAR_TILT * (support[peak] - support[0]) / max(1, peak) * np.arange(len(support))
        odds = np.exp(support - support.max())
        return float(np.interp(odds.sum() / 2, odds.cumsum() - odds / 2, self._times)) - RESPONSE_LAG_SECONDS

    def take_training_steps(self, over: bool) -> list[Evidence]:
        """Returns the steps to learn from, once a piece is complete and if they confirmed the decision."""
        if not over and len(self._unlearnt) < LONGEST_STEPS:
            return []
        steps, self._unlearnt = self._unlearnt, []
        support = np.array(self._support)[-len(steps) - 1 :]
        kept = steps[: len(steps) - int(support[::-1].argmax())]
        return kept if support.max() - support[0] >= WORTH_LEARNING and len(kept) >= SHORTEST_STEPS else []


class SequentialSsvepDecoder:
    """Detects looks by a sequential Bayesian test, with or without a calibration. It follows no one paper.

    Every 125 ms, EEG of (time, channel) at any scale becomes `Evidence`: y of (stimulus, harmonic, channel) and its
    precision P, in units of one step's noise. Both are summed since each possible onset, with forgetting. A response
    `a` is a template at an unknown phase, plus Gaussian variation (`ResponsePrior`). Its likelihood ratio to noise is
        L = Eₐ[exp(2 Re(aᴴy) - aᴴPa)]
    `LookPosterior` weighs L by a `TransitionPrior`. The strengths are the resulting probabilities. At the usual
    eagerness, a look starts above 0.82 and ends below 0.3.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        self._stimuli, self._frequencies = setup.stimuli, setup.frequencies
        self._channels = len(setup.info.labels)
        self._start = float(expit(START_NATS * EAGERNESS_FACTOR ** (1 - 2 * setup.eagerness)))
        self._front_end = FrontEnd(setup.info, setup.frequencies)
        self._calibrated, rests = from_model(setup.model, self._channels)
        self._idle_noise = IdleNoise(setup.stimuli, self._channels, rests)
        self._learnt: list[deque[LookExample]] = [deque(maxlen=REMEMBERED_LOOKS) for _ in setup.frequencies]
        self._posterior = LookPosterior(self._prior())
        self._lead_up: deque[ScoredStep] = deque(maxlen=LEAD_STEPS)
        self._look: ActiveLook | None = None
        self._left_out = np.zeros(self._front_end.usable.shape, bool)

    def leave_out(self, harmonics: frozenset[float]) -> None:
        """Ignores these lines, and forgets the looks that the interference may have spoilt before it was found."""
        before, self._left_out = self._left_out, np.isin(line_frequencies(self._frequencies), list(harmonics))
        affected = np.flatnonzero((self._left_out & ~before).any(axis=1))
        for stimulus in affected:
            self._learnt[stimulus].clear()
            self._posterior.forget(int(stimulus))
        if len(affected):
            self._posterior.set_prior(self._prior())
        if self._look is not None and self._look.stimulus in affected:
            self._look = None

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        return [self._read(step) for step in self._front_end.feed(chunk)]

    def _read(self, step: EvidenceStep) -> SsvepEstimate:
        ended_at = None
        if step.evidence is None or not step.contiguous:
            ended_at = self._end_look()
            self._posterior.restart()
            self._idle_noise.restart()
            self._lead_up.clear()
        belief = support = np.zeros(len(self._frequencies))
        if step.evidence is not None:
            evidence = step.evidence.without(self._left_out) if self._left_out.any() else step.evidence
            belief, support = self._posterior.update(self._idle_noise.discount(evidence))
            self._idle_noise.learn(evidence, belief)
            self._lead_up.append(ScoredStep(step.t, evidence, support))
            if self._look is not None:
                self._look.extend(self._lead_up[-1])
                if belief[self._look.stimulus] < STOP:
                    ended_at = self._end_look()
                else:
                    self._learn(self._look, over=False)
            if self._look is None and belief.max() > self._start:
                stimulus = int(belief.argmax())
                familiar = bool(self._calibrated or self._learnt[stimulus])
                self._look = ActiveLook(stimulus, self._lead_up, familiar)
        detected = tuple(self._look is not None and i == self._look.stimulus for i in range(len(belief)))
        return SsvepEstimate(step.t, detected, tuple(belief.tolist()), ended_at, tuple(support.tolist()))

    def _end_look(self) -> float | None:
        look, self._look = self._look, None
        if look is None:
            return None
        self._learn(look, over=True)
        return look.ended_at()

    def _learn(self, look: ActiveLook, over: bool) -> None:
        if kept := look.take_training_steps(over):
            self._learnt[look.stimulus].append(measure_response(kept, look.stimulus, self._frequencies[look.stimulus]))
            self._posterior.set_prior(self._prior())

    def _prior(self) -> ResponsePrior:
        examples = [*self._calibrated, *(example for learnt in self._learnt for example in learnt)]
        return fit_prior(examples, self._stimuli, self._front_end.usable, self._channels)
