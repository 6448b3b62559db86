"""Generates the simulated person's EEG."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal

from bci_assist.values.eeg import Floats, StreamInfo

INFO = StreamInfo(256.0, ("Oz", "O1", "O2", "PO3", "POz", "PO7", "PO8", "PO4", "Fp1", "Fp2"))
_RATE, _CHANNELS = INFO.rate, len(INFO.labels)

# How strongly each source reaches each electrode.
_RESPONSE = np.array([1.0, 0.8, 0.85, 0.45, 0.65, 0.35, 0.4, 0.5, 0.0, 0.0])
_ALPHA = np.array(
    [[0.8, 0.9, 0.7, 1.0, 0.9, 0.9, 0.5, 0.7, 0.1, 0.1], [0.8, 0.7, 0.9, 0.7, 0.9, 0.5, 0.9, 1.0, 0.1, 0.1]]
)
_EYES = np.array([0.01, 0.01, 0.01, 0.02, 0.02, 0.02, 0.02, 0.02, 1.0, 0.95])
_PLACES_CM = np.array([(0, 0), (-3, 0), (3, 0), (-3.5, 3), (0, 3.5), (-6, 1), (6, 1), (3.5, 3), (-3, 25), (3, 25)])

LATENCY_S = 0.08
BACKGROUND_UV = 9.0
SENSOR_UV = 1.5
ALPHA_UV = 3.5
ALPHA_HZ = 10.3
CLOSED_EYES_ALPHA = 4.0
LID_UV = 220.0
HUM_UV = 6.0
_BLOCK = 1024


@dataclass(frozen=True)
class Traits:
    """How one simulated person differs from another."""

    response_uv: float  # for a drive of 1
    reaction_s: float = 0.28
    jitter_s: float = 0.05
    blinks_per_minute: float = 15.0
    mains_hz: float = 50.0
    band_hz: tuple[float, float] = (7.0, 22.0)  # where the cortex responds best


# Set so that `fbcca` does on them about as on the best, the middle and the worst of six real people; a test holds that.
PEOPLE = {"strong": Traits(43.0), "median": Traits(28.0), "weak": Traits(19.0)}


class _ColouredNoise:
    """White noise through a filter, with unit variance."""

    def __init__(self, coefficients: tuple[Any, Any], columns: int, random: np.random.Generator) -> None:
        b, a = coefficients
        impulse = signal.lfilter(b, a, signal.unit_impulse(16 * _BLOCK))
        self._b, self._a, self._random = b / np.linalg.norm(impulse), a, random
        self._state = np.zeros((max(len(a), len(b)) - 1, columns))
        self.draw(8 * _BLOCK)

    def draw(self, count: int) -> Floats:
        white = self._random.standard_normal((count, self._state.shape[1]))
        noise: Floats
        noise, self._state = signal.lfilter(self._b, self._a, white, axis=0, zi=self._state)
        return noise


class HeadModel:
    """Mixes the response to light and the eyes' potential with 1/f noise, alpha bursts, drift and mains hum."""

    def __init__(self, traits: Traits, random: np.random.Generator) -> None:
        self._traits, self._random = traits, random
        # Poles and zeros that alternate, evenly on a log scale, give a 1/f spectrum.
        poles = np.exp(-2 * np.pi * np.array([0.5, 3.0, 18.0]) / _RATE)
        zeros = np.exp(-2 * np.pi * np.array([1.2, 7.3, 44.0]) / _RATE)
        self._pink = _ColouredNoise((np.poly(zeros), np.poly(poles)), _CHANNELS, random)
        distances = np.linalg.norm(_PLACES_CM[:, np.newaxis] - _PLACES_CM, axis=-1)
        self._spread = np.linalg.cholesky(np.exp(-distances / 14.0)).T
        self._alpha = _ColouredNoise(signal.iirpeak(ALPHA_HZ, Q=ALPHA_HZ / 1.5, fs=_RATE), len(_ALPHA), random)
        self._slow_gains = _ColouredNoise(signal.butter(2, 0.25, fs=_RATE), 2, random)
        self._drift = _ColouredNoise(signal.butter(2, 0.03, fs=_RATE), _CHANNELS, random)
        self._offsets = random.normal(0, 300, _CHANNELS)
        self._hum = HUM_UV * random.uniform(0.5, 1.5, _CHANNELS)
        self._cortex = signal.butter(1, traits.band_hz, "bandpass", fs=_RATE)
        self._cortex_state = np.zeros(2)
        self._delay_line = np.zeros(round(LATENCY_S * _RATE))
        self._made = 0
        self._ahead = np.empty((0, 2 * _CHANNELS + 1))

    def eeg(self, drive: Floats, eyes_uv: Floats, dark: Floats) -> Floats:
        """Returns one sample, in µV, for each of `drive`. `dark` runs from 0 to 1 as closed eyes let alpha grow."""
        count = len(drive)
        while len(self._ahead) < count:
            self._ahead = np.vstack([self._ahead, self._background()])
        now, self._ahead = self._ahead[:count], self._ahead[count:]
        noise, alpha, alertness = now[:, :_CHANNELS], now[:, _CHANNELS:-1], now[:, -1]
        queue = np.concatenate([self._delay_line, drive])
        self._delay_line = queue[count:]
        response, self._cortex_state = signal.lfilter(*self._cortex, queue[:count], zi=self._cortex_state)
        samples: Floats = noise + alpha * (1 + (CLOSED_EYES_ALPHA - 1) * dark)[:, np.newaxis]
        samples += np.outer(response * alertness * self._traits.response_uv, _RESPONSE) + np.outer(eyes_uv, _EYES)
        return samples

    def _background(self) -> Floats:
        t = (self._made + np.arange(_BLOCK)) / _RATE
        self._made += _BLOCK
        bursts, alertness = np.exp(self._slow_gains.draw(_BLOCK) * (0.5, 0.25)).T
        noise = (
            BACKGROUND_UV * self._pink.draw(_BLOCK) @ self._spread
            + SENSOR_UV * self._random.standard_normal((_BLOCK, _CHANNELS))
            + np.outer(np.sin(2 * np.pi * self._traits.mains_hz * t), self._hum)
            + 25.0 * self._drift.draw(_BLOCK)
            + self._offsets
        )
        alpha = ALPHA_UV * bursts[:, np.newaxis] * self._alpha.draw(_BLOCK) @ _ALPHA
        return np.column_stack([noise, alpha, alertness])
