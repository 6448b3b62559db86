"""Joins the parts: evidence moves the hypotheses, a threshold starts a look, and sure looks refine the model."""

from collections import deque

import numpy as np
from scipy.special import expit

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.sequential.examples import LookExample, measure
from bci_assist.decoders.ssvep.sequential.expectation import Expectation, expect
from bci_assist.decoders.ssvep.sequential.front_end import FrontEnd, Step
from bci_assist.decoders.ssvep.sequential.hypotheses import Hypotheses
from bci_assist.decoders.ssvep.sequential.idling import Idling
from bci_assist.decoders.ssvep.sequential.lines import line_frequencies
from bci_assist.decoders.ssvep.sequential.look import LEAD_STEPS, Look, Moment
from bci_assist.decoders.ssvep.sequential.model import from_model
from bci_assist.values.eeg import Chunk
from bci_assist.values.intents import SsvepEstimate

START_NATS = 1.55  # the log odds at which a look is reported
STOP = 0.3
EAGERNESS_FACTOR = 2.5  # on the start, at either end of the setting
REMEMBERED_LOOKS = 12  # for each stimulus, beside the calibration's, which are never forgotten


class SequentialSsvepDecoder:
    def __init__(self, setup: SsvepSetup) -> None:
        self._stimuli, self._frequencies = setup.stimuli, setup.frequencies
        self._channels = len(setup.info.labels)
        self._start = float(expit(START_NATS * EAGERNESS_FACTOR ** (1 - 2 * setup.eagerness)))
        self._front_end = FrontEnd(setup.info, setup.frequencies)
        self._calibrated, rests = from_model(setup.model, self._channels)
        self._idling = Idling(setup.stimuli, self._channels, rests)
        self._learnt: list[deque[LookExample]] = [deque(maxlen=REMEMBERED_LOOKS) for _ in setup.frequencies]
        self._hypotheses = Hypotheses(self._expectation())
        self._lead_up: deque[Moment] = deque(maxlen=LEAD_STEPS)
        self._look: Look | None = None
        self._left_out = np.zeros(self._front_end.usable.shape, bool)

    def leave_out(self, harmonics: frozenset[float]) -> None:
        """Also forgets the looks at those stimuli, since the interference was there before it was recognised."""
        before, self._left_out = self._left_out, np.isin(line_frequencies(self._frequencies), list(harmonics))
        misled = np.flatnonzero((self._left_out & ~before).any(axis=1))
        for stimulus in misled:
            self._learnt[stimulus].clear()
            self._hypotheses.forget(int(stimulus))
        if len(misled):
            self._hypotheses.expect(self._expectation())
        if self._look is not None and self._look.stimulus in misled:
            self._look = None

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        return [self._read(step) for step in self._front_end.feed(chunk)]

    def _read(self, step: Step) -> SsvepEstimate:
        ended_at = None
        if step.evidence is None or not step.follows_on:
            ended_at = self._end_look()
            self._hypotheses.restart()
            self._idling.restart()
            self._lead_up.clear()
        sureness = support = np.zeros(len(self._frequencies))
        if step.evidence is not None:
            evidence = step.evidence.without(self._left_out) if self._left_out.any() else step.evidence
            sureness, support = self._hypotheses.update(self._idling.discount(evidence))
            self._idling.learn(evidence, sureness)
            self._lead_up.append(Moment(step.t, evidence, support))
            if self._look is not None:
                self._look.extend(self._lead_up[-1])
                if sureness[self._look.stimulus] < STOP:
                    ended_at = self._end_look()
                else:
                    self._learn(self._look, over=False)
            if self._look is None and sureness.max() > self._start:
                stimulus = int(sureness.argmax())
                self._look = Look(stimulus, self._lead_up, familiar=bool(self._calibrated or self._learnt[stimulus]))
        detected = tuple(self._look is not None and i == self._look.stimulus for i in range(len(sureness)))
        return SsvepEstimate(step.t, detected, tuple(sureness.tolist()), ended_at, tuple(support.tolist()))

    def _end_look(self) -> float | None:
        look, self._look = self._look, None
        if look is None:
            return None
        self._learn(look, over=True)
        return look.ended_at()

    def _learn(self, look: Look, over: bool) -> None:
        if lesson := look.take_lesson(over):
            self._learnt[look.stimulus].append(measure(lesson, look.stimulus, self._frequencies[look.stimulus]))
            self._hypotheses.expect(self._expectation())

    def _expectation(self) -> Expectation:
        examples = [*self._calibrated, *(example for learnt in self._learnt for example in learnt)]
        return expect(examples, self._stimuli, self._front_end.usable, self._channels)
