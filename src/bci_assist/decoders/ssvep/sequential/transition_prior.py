"""How looks begin and end, before any evidence. Every rate is a probability for one step."""

import numpy as np

from bci_assist.values.eeg import Floats

# People steer in bouts, so looking at nothing is either a pause between looks or a rest from them.
ENTER = np.array([0.004, 0.0003])  # from a pause and from a rest, for each stimulus
SETTLE = 0.01  # from a pause into a rest
END = 0.015
SWITCH = 0.015  # straight to another stimulus
# A look that has lasted is likely to go on. At fixed rates, noise would break a long one every few seconds.
LONG_STEPS = 80
OLDEST_STEPS = 150


class TransitionPrior:
    def __init__(self, stimuli: int) -> None:
        self.idle: Floats = np.array([0.0, 1.0])  # the probabilities of a pause and of a rest
        self._ages: Floats = np.zeros(stimuli)  # of a look at each stimulus, if there is one

    def interrupt(self, looking: float) -> None:
        self.idle[0] += looking

    def step(self, looking: Floats) -> tuple[Floats, Floats]:
        """For each stimulus: the share of its looks that go on, and the probability of a new one."""
        youth = 1 / (1 + (self._ages / LONG_STEPS) ** 4)
        end, switch = END * youth, SWITCH * youth * (len(looking) > 1)
        starting, settling, switching = ENTER * self.idle, SETTLE * self.idle[0], switch * looking
        self.idle += np.array([end @ looking - settling, settling]) - len(looking) * starting
        entering = starting.sum() + (switching.sum() - switching) / max(1, len(looking) - 1)
        staying = 1 - end - switch
        stayed = staying * looking
        self._ages = np.minimum((self._ages + 1) * stayed / (stayed + entering), OLDEST_STEPS)
        return staying, entering
