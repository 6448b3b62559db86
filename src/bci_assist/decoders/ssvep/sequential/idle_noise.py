"""Measures the noise on each fundamental while nobody looks at it, such as an alpha peak or flicker seen sideways."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.signals.matrices import matrix_power, outer
from bci_assist.values.eeg import Floats
from bci_assist.values.stimulus import Stimulus

WINDOW_STEPS = 8
MEMORY_WINDOWS = 180
TYPICAL_WINDOWS = 2.5  # for each channel: the weight of the prior that the sidebands show all of the noise
CALIBRATION_WINDOWS = 30  # at most, since the calibration was on another day
ALPHA_HZ = (9.0, 12.5)
ALPHA_EXCESS = 1.2
LOUDEST = 8.0  # times a window's usual power, so that one artefact cannot mask a stimulus


@dataclass(frozen=True, eq=False)
class RestNoise:
    """One frequency's noise covariance during a calibration's rest, relative to that of its sidebands."""

    hz: float
    noise: Floats  # (channel, channel)
    windows: int


def window_noise(evidence: Sequence[Evidence]) -> Floats:
    """Returns (stimulus, channel, channel), which averages to the identity if a line is no noisier than its sides."""
    weighted = np.sum([step.weighted[:, 0] for step in evidence], axis=0)
    precision = np.sum([step.precision[:, 0] for step in evidence], axis=0)
    unit = matrix_power(precision + 1e-3 * np.eye(weighted.shape[-1]), -0.5) @ weighted[..., None]
    power = (abs(unit) ** 2).mean(axis=1, keepdims=True)
    noise: Floats = outer(unit[..., 0]).real / np.maximum(1, power / LOUDEST)
    return noise


class IdleNoise:
    """Discounts evidence by the noise on each fundamental, since `SidebandNoise` misses a rhythm right on the line."""

    def __init__(self, stimuli: Sequence[Stimulus], channels: int, rests: Sequence[RestNoise]) -> None:
        excess = [ALPHA_EXCESS if ALPHA_HZ[0] < stimulus.hz < ALPHA_HZ[1] else 1.0 for stimulus in stimuli]
        self._typical: Floats = np.multiply.outer(excess, np.eye(channels))
        self._typical_windows = TYPICAL_WINDOWS * channels
        self._scatter = 0 * self._typical
        self._windows: Floats = np.zeros((len(stimuli), 1, 1))
        for rest in rests:
            same = [stimulus.has_frequency(rest.hz) for stimulus in stimuli]
            windows = min(rest.windows, CALIBRATION_WINDOWS)
            self._scatter[same], self._windows[same] = windows * rest.noise, windows
        self._steps: list[tuple[Evidence, Floats]] = []
        self._waiting: tuple[Floats, Floats] | None = None
        self._root = self._fit()

    def restart(self) -> None:
        self._steps, self._waiting = [], None

    def discount(self, evidence: Evidence) -> Evidence:
        weighted, precision = evidence.weighted.copy(), evidence.precision.copy()
        weighted[:, 0] = (self._root @ self._root @ weighted[:, 0, :, None])[..., 0]
        precision[:, 0] = self._root @ precision[:, 0] @ self._root
        return Evidence(weighted, precision, evidence.clocked)

    def learn(self, evidence: Evidence, belief: Floats) -> None:
        """Learns from a window as far as neither it nor the next seemed a look, since a look takes time to show."""
        self._steps.append((evidence, belief))
        if len(self._steps) < WINDOW_STEPS:
            return
        highest = np.max([belief for _, belief in self._steps], axis=0)
        if self._waiting is not None:
            noise, highest_then = self._waiting
            idle = 1 - np.maximum(highest, highest_then)[:, None, None]
            keep = 1 - idle / MEMORY_WINDOWS
            self._scatter, self._windows = keep * self._scatter + idle * noise, keep * self._windows + idle
            self._root = self._fit()
        self._steps, self._waiting = [], (window_noise([evidence for evidence, _ in self._steps]), highest)

    def _fit(self) -> Floats:
        """Returns the noise's inverse square root. It only ever discounts, so a quiet spell adds no confidence."""
        noise = (self._scatter + self._typical_windows * self._typical) / (self._windows + self._typical_windows)
        return matrix_power(noise, -0.5, floor=1.0)
