"""Which channels to believe just now."""

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Flags
from bci_assist.values.eeg import Floats

WILD = 50.0  # times the power of the middle channel
FLAT = 1e-4
SILENCE = 1e-60
QUARANTINE_STEPS = 8


class Electrodes:
    """Judges each channel against the others, so it needs no scale and no history that could itself be bad."""

    def __init__(self, channels: int) -> None:
        self._steps_since_fault = np.full(channels, QUARANTINE_STEPS)
        self._sound: Flags = np.ones(channels, bool)
        self._all_sound = True

    def sound(self, samples: Floats) -> Flags:
        power = np.einsum("tc,tc->c", samples, samples)
        if self._all_sound and SILENCE < power.min() > power.max() / WILD:
            return self._sound
        faulty = power <= SILENCE
        ranked = np.sort(power[~faulty])
        if len(ranked):
            middle = ranked[len(ranked) // 2]
            faulty |= (power > WILD * middle) | (power < FLAT * middle)
        self._steps_since_fault = np.where(faulty, 0, np.minimum(self._steps_since_fault + 1, QUARANTINE_STEPS))
        self._sound = np.array(self._steps_since_fault == QUARANTINE_STEPS, bool)
        self._all_sound = bool(self._sound.all())
        return self._sound
