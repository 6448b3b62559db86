"""Gross noise, which is sat out. A filter that had learnt it would find looks in the plain EEG that follows."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from bci_assist.values.eeg import Floats

BEGINS, ENDS = 8.0, 3.0  # times the usual power of a whitened block
GRACE_STEPS = 2  # a blink or a swallow is over by then
LONGEST_STEPS = 320  # noise that lasts longer is the new normal
HUSHED, HUSHED_STEPS = 0.1, 8  # and this is its end
FIRST_STEPS, LEVEL_STEPS = 16, 40


def beside_lines(lines: Sequence[Floats], length: int, rate: float) -> list[Floats]:
    """For each stimulus, a basis for the part of a block that no response to it can reach."""
    angles = (2 * np.pi * np.outer(hz, np.arange(length) / rate) for hz in lines)
    bases = (linalg.null_space(np.vstack([np.cos(each), np.sin(each)])) for each in angles if len(each))
    return [basis.T for basis in bases if basis.size] or [np.eye(length)]


class Bursts:
    """Only what no single stimulus explains counts, so that the strongest response is no burst."""

    def __init__(self, beside: list[Floats]) -> None:
        self._beside = beside
        self.restart()

    def restart(self) -> None:
        self._loud_steps = self._hushed_steps = self._steps = 0
        self._usual = 0.0  # its logarithm

    def note(self, white: Floats) -> None:
        rests = (basis @ white for basis in self._beside)
        excess = math.log(min(float(np.vdot(rest, rest)) / rest.size for rest in rests) + 1e-300) - self._usual
        self._steps += 1
        if self._steps <= FIRST_STEPS:
            self._usual += excess / self._steps
            return
        self._loud_steps = (self._loud_steps + 1) * (excess > math.log(ENDS if self.is_on else BEGINS))
        self._hushed_steps = (self._hushed_steps + 1) * (excess < math.log(HUSHED))
        if not self._loud_steps:
            self._usual += max(excess, math.log(HUSHED)) / LEVEL_STEPS

    @property
    def is_on(self) -> bool:
        return self._loud_steps > GRACE_STEPS

    @property
    def noise_has_changed(self) -> bool:
        return self._loud_steps > LONGEST_STEPS or self._hushed_steps > HUSHED_STEPS
