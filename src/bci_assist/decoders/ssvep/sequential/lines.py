"""The spectral lines at which a response can show, which are each stimulus's frequency and its harmonics."""

from collections.abc import Sequence

import numpy as np

from bci_assist.signals.mains import MAINS_HZ, aliased
from bci_assist.signals.matrices import Flags
from bci_assist.values.eeg import Floats

HARMONICS = np.arange(1, 5)
HIGHEST_HZ = 55.0
STEP_SECONDS = 0.125  # the nominal length of a block; rates and memories are counted in these steps


def line_frequencies(frequencies: Sequence[float]) -> Floats:
    """Returns the lines as (stimulus, harmonic), in Hz."""
    return np.outer(np.asarray(frequencies, float), HARMONICS)


def usable_lines(frequencies: Sequence[float], rate: float) -> Flags:
    """Returns which lines can give evidence. Hum is as steady as a response, so those near it or its aliases cannot."""
    lines = line_frequencies(frequencies)
    usable = lines < min(HIGHEST_HZ, 0.48 * rate)
    for mains in MAINS_HZ:
        usable &= abs(lines - aliased(mains, rate)) > 1.5
        for overtone in (2, 3):
            # These are faint: worth giving up a harmonic for, but not a whole stimulus.
            usable[:, 1:] &= abs(lines[:, 1:] - aliased(overtone * mains, rate)) > 0.5
    return usable
