"""Rescales the SSVEP decoder's evidence for keys, whose patches are small and whose response blinks interrupt."""

import numpy as np

from bci_assist.values.eeg import Floats
from bci_assist.values.intents import SsvepEstimate

# What a decoder that gives no likelihoods is taken to mean, in nats a second.
FOR_DETECTED, FOR_UNDETECTED = 3.0, -1.2
# In nats a second, before any choice has shown how strongly this person responds.
PRIOR_LOOKING, PRIOR_OTHERWISE, PRIOR_VARIANCE = 0.8, -1.4, 2.4
PRIOR_WEIGHT_S = 8.0
LOOK_BEFORE_CHOICE_S = 1.5  # the person is taken to have looked at a key for this long before choosing it
MEMORY_S = 60.0
MIN_SCALE, MAX_SCALE = 0.35, 1.0


class SsvepEvidence:
    """A linear discriminant on the evidence, learnt from the choices, which the blinks confirm."""

    def __init__(self) -> None:
        self._means = np.array([PRIOR_LOOKING, PRIOR_OTHERWISE])
        self._weight_s = PRIOR_WEIGHT_S
        self._recent: list[tuple[float, float, Floats]] = []

    def weigh(self, estimate: SsvepEstimate, seconds: float) -> Floats:
        """Returns each stimulus's log-likelihood ratio against looking at none."""
        rough = [seconds * (FOR_DETECTED if detected else FOR_UNDETECTED) for detected in estimate.detected]
        evidence = np.array(estimate.evidence or rough)
        self._recent = [old for old in self._recent if estimate.t - old[0] < LOOK_BEFORE_CHOICE_S]
        self._recent.append((estimate.t, seconds, evidence))
        scale = np.clip((self._means[0] - self._means[1]) / PRIOR_VARIANCE, MIN_SCALE, MAX_SCALE)
        # Someone whose response is stronger than the decoder expects needs no correction.
        weighed: Floats = scale * (evidence - seconds * min(0.0, self._means.mean()) * evidence.any())
        return weighed

    def learn(self, stimulus: int) -> None:
        seconds = sum(step for _, step, _ in self._recent)
        if seconds and len(rates := np.sum([evidence for *_, evidence in self._recent], axis=0) / seconds) > 1:
            self._weight_s = min(self._weight_s + seconds, MEMORY_S)
            seen = np.array([rates[stimulus], np.delete(rates, stimulus).mean()])
            self._means += (seen - self._means) * seconds / self._weight_s
        self._recent = []
