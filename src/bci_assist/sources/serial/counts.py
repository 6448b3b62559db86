"""Prepares the raw counts of a simple converter, such as an Arduino's, for decoders that expect an EEG amplifier."""

import math

import numpy as np

from bci_assist.values.eeg import Floats

DECODERS_RATE = 100.0
SPIKE_STEPS = 12.0  # times the usual step between samples
STEP_MEMORY_S = 2.0
STUCK_AFTER_S = 3.0
_RAILS = (0, *(2**bits - 1 for bits in (10, 12, 14, 16)))


def upsampling(rate: float) -> int:
    """Returns the whole factor that brings `rate` up to one that the decoders accept."""
    return math.ceil(DECODERS_RATE / rate)


class CountConditioner:
    """Removes spikes, upsamples by `upsampling(rate)` and dithers. The output lags the input by one line."""

    def __init__(self, rate: float, opening: Floats) -> None:
        """`opening` holds some of the lines that came just before, from which the usual step is estimated."""
        self._rate, self._factor = rate, upsampling(rate)
        self._recent = opening[-2:]
        self._last = np.median(opening[-3:], axis=0, keepdims=True)
        self._step = np.median(np.abs(np.diff(np.nan_to_num(opening), axis=0)), axis=0)
        self._still_for = np.where(np.ptp(opening, axis=0) > 0, 0, STUCK_AFTER_S * rate)
        self._whole = (opening == opening.round()).all(axis=0)
        self._random = np.random.default_rng(0)

    def feed(self, counts: Floats) -> Floats:
        if not len(counts):
            return counts
        joined = np.vstack([self._last, self._without_spikes(counts)])
        self._last, steps = joined[-1:], np.diff(joined, axis=0)
        shares = np.arange(1 - self._factor, 1)[:, np.newaxis] / self._factor
        smooth = (joined[1:, np.newaxis] + shares * steps[:, np.newaxis]).reshape(-1, counts.shape[1])
        # A quiet channel sits on a count or two, which the health check takes for flat or clipped. Dithering each
        # by half a count prevents that. A channel that is truly stuck or at a rail is not dithered, so it is caught.
        spread = np.repeat(self._is_coarse_but_live(joined[1:], steps), self._factor, axis=0)
        refined: Floats = smooth + spread * self._random.uniform(-0.5, 0.5, smooth.shape)
        return refined

    def _without_spikes(self, counts: Floats) -> Floats:
        """Replaces a value that is far from both of its neighbours, as when a line has lost a digit."""
        joined = np.vstack([self._recent, counts])
        self._recent = joined[-2:]
        here, middle = joined[1:-1], np.sort([joined[:-2], joined[1:-1], joined[2:]], axis=0)[1]
        least = np.where(self._whole, 1.0, 1e-9)
        limit = SPIKE_STEPS * np.maximum(self._step, least)
        steps = np.minimum(np.nan_to_num(np.abs(joined[2:] - here)), limit).mean(axis=0)
        self._step += min(1.0, len(counts) / (STEP_MEMORY_S * self._rate)) * (steps - self._step)
        return np.where(np.abs(here - middle) > limit, middle, here)

    def _is_coarse_but_live(self, counts: Floats, steps: Floats) -> np.typing.NDArray[np.bool_]:
        self._whole &= ~(counts % 1 > 0).any(axis=0)
        index = np.arange(1, len(counts) + 1)[:, np.newaxis]
        still_for = index - np.maximum.accumulate(np.where(steps != 0, index, -self._still_for))
        self._still_for = still_for[-1]
        live = (still_for < STUCK_AFTER_S * self._rate) & ~np.isin(counts, _RAILS)
        return np.asarray(live & self._whole, bool)
