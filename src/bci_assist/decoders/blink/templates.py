"""The shapes that the matched filter compares with a window of frames: a blink, and the step of a saccade."""

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from bci_assist.values.eeg import Floats

WIDTHS = (14, 22, 34)  # frames from the first movement of the lids to the last: 0.22 to 0.53 s
FLANK = 4  # frames on each side that give the baseline
WINDOW = max(WIDTHS) + 2 * FLANK
LEAST_BALANCE = 0.3  # the smaller of a pulse's rise and fall, over the larger


def _pulse(width: int, flank: int) -> Floats:
    return np.pad(np.hanning(width + 2)[1:-1], flank)


def _height_kernel(width: int) -> Floats:
    """Gives the height of a pulse in the middle of the window, by least squares."""
    pulse = _pulse(width, FLANK)
    centred = pulse - pulse.mean()
    return np.pad(centred / (centred @ pulse), (WINDOW - len(pulse)) // 2)


def _rise_kernel(width: int) -> Floats:
    """Gives the mean level of a pulse's top, less that of the frames before it."""
    frames = np.arange(WINDOW) - (WINDOW - 1) / 2
    top, before = np.abs(frames) < 0.25 * width, frames < -0.3 * width
    rise: Floats = top / top.sum() - before / before.sum()
    return rise


def _normalise(shapes: Floats) -> Floats:
    """Takes level and slope out of each row and scales it to unit length, so that correlations compare."""
    flat: Floats = signal.detrend(shapes)
    flat /= np.linalg.norm(flat, axis=1, keepdims=True)
    return flat


KERNELS = np.array([_height_kernel(width) for width in WIDTHS])  # widths × frames
_RISES = np.array([_rise_kernel(width) for width in WIDTHS])
_PULSES = _normalise(np.array([_pulse(width, (WINDOW - width) // 2) for width in WIDTHS]))
_STEPS = _normalise(np.tri(WINDOW)[2:-3])  # one for each time at which it may come


def are_pulses(courses: Floats) -> NDArray[np.bool_]:
    """Whether each row (widths × frames) goes up and comes down again, and fits its pulse better than any step."""
    rise, fall = (courses * _RISES).sum(axis=1), (courses[:, ::-1] * _RISES).sum(axis=1)
    balanced = np.minimum(rise, fall) > LEAST_BALANCE * np.maximum(rise, fall)
    pulses: NDArray[np.bool_] = balanced & ((courses * _PULSES).sum(axis=1) > np.abs(courses @ _STEPS.T).max(axis=1))
    return pulses
