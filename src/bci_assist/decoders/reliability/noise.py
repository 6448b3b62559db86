"""Broadband noise that hides a response: on some electrodes against the others, or on all against their usual level."""

import math
from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.reliability.spectrum import UPDATES_PER_S
from bci_assist.values.eeg import Floats

# Each pair is the ratio of powers at which a fault begins, and the lower one at which it ends.
NOISY_ELECTRODE = (30.0, 15.0)
NOISY_SIGNAL = (16.0, 6.0)
NOISY_SHARE = 0.25  # of the electrodes; the decoders cope with fewer
USUAL_MEMORY_S = 30.0
LOUD_MEMORY_S = 600.0  # a lasting change, such as another gain, has to become the usual level in the end


def noisy_electrodes(noise: Floats, labels: Sequence[str], already: bool) -> str | None:
    """Names the electrodes that are far noisier than the rest, if there are too many to do without."""
    live = np.sort(noise[noise > 0])
    noisy = np.flatnonzero(noise > NOISY_ELECTRODE[already] * live[(len(live) - 1) // 2])
    if len(noisy) < NOISY_SHARE * len(live):
        return None
    *others, last = (labels[i] for i in noisy.tolist())
    subject = f"{', '.join(others)} and {last} are" if others else f"{last} is"
    return f"{subject} far noisier than the other electrodes"


class NoiseLevel:
    """Compares the noise of the signal as a whole with its own past."""

    def __init__(self) -> None:
        self._usual: float | None = None  # its logarithm

    def update(self, level: float, already: bool) -> str | None:
        """`level` is the logarithm of a power."""
        usual = level if self._usual is None else self._usual
        memory_s = LOUD_MEMORY_S if level - usual > math.log(NOISY_SIGNAL[1]) else USUAL_MEMORY_S
        self._usual = usual + (level - usual) / (memory_s * UPDATES_PER_S)
        if level - usual < math.log(NOISY_SIGNAL[already]):
            return None
        return "the signal is far noisier than before, as with tense muscles or a loose reference electrode"
