"""What the SSVEP decoder's evidence is worth among keys: their patches are small, and blinks break the response."""

import numpy as np

from bci_assist.values.eeg import Floats
from bci_assist.values.intents import SsvepEstimate

# What a decoder that gives no likelihoods is taken to mean, in nats a second.
FOR_DETECTED, FOR_UNDETECTED = 3.0, -1.2
# In nats a second, before any choice has shown how strongly this person responds.
USUAL_WHEN_LOOKING, USUAL_OTHERWISE, USUAL_VARIANCE = 0.8, -1.4, 2.4
USUAL_WORTH_S = 8.0
LESSON_S = 1.5  # the person is taken to have looked at a key for this long before choosing it
MEMORY_S = 60.0
LEAST_SCALE, MOST_SCALE = 0.35, 1.0


class SsvepEvidence:
    """A linear discriminant on the evidence, learnt from the choices, which the blinks confirm."""

    def __init__(self) -> None:
        self._means = np.array([USUAL_WHEN_LOOKING, USUAL_OTHERWISE])
        self._worth_s = USUAL_WORTH_S
        self._recent: list[tuple[float, float, Floats]] = []

    def weigh(self, estimate: SsvepEstimate, seconds: float) -> Floats:
        """Each stimulus's log-likelihood ratio against looking at none."""
        rough = [seconds * (FOR_DETECTED if detected else FOR_UNDETECTED) for detected in estimate.detected]
        evidence = np.array(estimate.evidence or rough)
        self._recent = [
            *(old for old in self._recent if estimate.t - old[0] < LESSON_S),
            (estimate.t, seconds, evidence),
        ]
        scale = np.clip((self._means[0] - self._means[1]) / USUAL_VARIANCE, LEAST_SCALE, MOST_SCALE)
        # Someone whose response is stronger than the decoder expects needs no correction.
        weighed: Floats = scale * (evidence - seconds * min(0.0, self._means.mean()) * evidence.any())
        return weighed

    def learn(self, stimulus: int) -> None:
        seconds = sum(step for _, step, _ in self._recent)
        if seconds and len(rates := np.sum([evidence for *_, evidence in self._recent], axis=0) / seconds) > 1:
            self._worth_s = min(self._worth_s + seconds, MEMORY_S)
            seen = np.array([rates[stimulus], np.delete(rates, stimulus).mean()])
            self._means += (seen - self._means) * seconds / self._worth_s
        self._recent = []
