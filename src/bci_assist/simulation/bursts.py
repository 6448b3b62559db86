"""Bursts of noise, in µV, to add to the simulated person's channels."""

from collections.abc import Callable

import numpy as np
from scipy import signal

from bci_assist.simulation.person.head import INFO
from bci_assist.values.eeg import Floats

_CHANNELS = len(INFO.labels)


def _band(random: np.random.Generator, count: int, hz: tuple[float, float], rms: float) -> Floats:
    noise = signal.sosfilt(
        signal.butter(2, hz, "band", fs=INFO.rate, output="sos"), random.normal(size=(_CHANNELS, count))
    )
    scaled: Floats = rms * noise.T / noise.std()
    return scaled


def _hum(random: np.random.Generator, count: int) -> Floats:
    return np.outer(np.sin(2 * np.pi * 50 * np.arange(count) / INFO.rate), random.uniform(200, 2000, _CHANNELS))


def _loose_reference(random: np.random.Generator, count: int) -> Floats:
    """The same on every channel: it jumps about twice a second, and fades back."""
    jumps = random.normal(0, 400, count) * (random.random(count) < 2 / INFO.rate)
    return np.outer(signal.lfilter([1], [1, -np.exp(-1 / (0.5 * INFO.rate))], jumps), np.ones(_CHANNELS))


BURSTS: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "muscle": lambda random, count: _band(random, count, (20, 110), 150),
    "broadband": lambda random, count: random.normal(0, 500, (count, _CHANNELS)),
    "hum": _hum,
    "tugged cables": lambda random, count: _band(random, count, (0.3, 4), 300),
    "loose reference": _loose_reference,
}
