"""The brain's own rhythms round each line, such as alpha, and how little a line is worth while they are strong."""

import numpy as np
from scipy import signal

from bci_assist.decoders.ssvep.sequential.algebra import Complexes, adjoint, matrix_power, outer
from bci_assist.decoders.ssvep.sequential.lines import STEP_SECONDS
from bci_assist.values.eeg import Floats

SIDEBANDS_HZ = (0.6, 1.5)
MEMORY_STEPS = 480
WHITE_STEPS = 8  # for each channel: the weight of the belief that the whitener left nothing to find
REFIT_STEPS = 16
BURST_STEPS = 16
BURST_SHARE = 0.25


class Background:
    """Measures noise beside each line and never on it. A rhythm wanders and spills there; a held look does not."""

    def __init__(self, lines: int, channels: int) -> None:
        numerator, self._denominator = signal.butter(1, SIDEBANDS_HZ, "bandpass", fs=1 / STEP_SECONDS)
        impulse_response = signal.lfilter(numerator, self._denominator, signal.unit_impulse(100))
        self._gain = numerator[0] / np.linalg.norm(impulse_response)
        self._identity = np.eye(channels)
        self._delays: Complexes = np.zeros((2, lines, channels), complex)
        self._scatter: Complexes = np.zeros((lines, channels, channels), complex)
        self._root = self._scatter + self._identity
        # Each is kept at its share of the noise.
        self._usual, self._recent = (1 - BURST_SHARE) * self._root, BURST_SHARE * self._root
        self._steps = 0.0
        self._unlearnt: list[Complexes] = []

    def restart(self) -> None:
        self._delays[:] = 0

    def weigh(self, seen: Complexes, gain: Floats) -> tuple[Complexes, Complexes]:
        """For a response in units of the usual noise: its precision-weighted observation, and that precision."""
        sidebands = self._sidebands(seen)
        self._recent *= 1 - 1 / BURST_STEPS
        self._recent += outer(sidebands * np.sqrt(BURST_SHARE / BURST_STEPS))
        self._unlearnt.append(sidebands)
        if len(self._unlearnt) == REFIT_STEPS:
            self._learn()
        response = gain @ self._root
        weighted = adjoint(np.linalg.solve(self._usual + self._recent, response))
        return (weighted @ seen[..., None])[..., 0], weighted @ response

    def _sidebands(self, seen: Complexes) -> Complexes:
        first, second = self._delays
        inner = seen - self._denominator[1] * first - self._denominator[2] * second
        sidebands: Complexes = self._gain * (inner - second)
        self._delays[1], self._delays[0] = first, inner
        return sidebands

    def _learn(self) -> None:
        sidebands, self._unlearnt = np.stack(self._unlearnt, axis=-1), []
        keep, channels = 1 - REFIT_STEPS / MEMORY_STEPS, len(self._identity)
        self._scatter = keep * self._scatter + sidebands @ adjoint(sidebands)
        self._steps = keep * self._steps + REFIT_STEPS
        # A young whitener leaves some lines loud, and taking those for as quiet as the rest would start looks.
        level = np.maximum(1, self._scatter.trace(axis1=1, axis2=2).real / (channels * self._steps))
        white = WHITE_STEPS * channels
        usual = (self._scatter + white * np.multiply.outer(level, self._identity)) / (self._steps + white)
        self._usual, self._root = (1 - BURST_SHARE) * usual, matrix_power(usual, 0.5)
