"""Estimates when a device took each sample, on the local clock, which is also the clock of the flicker."""

import math
from collections import deque

import numpy as np

# Delivery can only be late, so each second is represented by its least delayed sample.
BIN_S = 1.0
BINS = 120
ORIGIN_BINS = 8
FEWEST_BINS = 5
# A smaller error does the decoders no harm, and the samples then pass untouched.
TOLERATED = 0.001
MOST_ERROR = 0.12
SURE_BY = 3.0  # standard errors


class ClockFit:
    """A running linear fit from sample numbers to local time, made from the samples' arrival times."""

    def __init__(self, rate: float) -> None:
        self._stated = self.period = 1 / rate
        self._earliest: deque[tuple[int, float]] = deque(maxlen=BINS)
        self._bin_ends = -math.inf
        self._origin = math.inf
        self._settled_bins = 0

    @property
    def step(self) -> float:
        """The number of the device's samples per sample at the stated rate."""
        return self._stated / self.period

    def time_of(self, number: float) -> float:
        return float(self._origin + number * self.period)

    def lateness(self, number: int, arrival: float) -> float:
        return arrival - self.time_of(number)

    def forget_origin(self) -> None:
        self._settled_bins = max(self._settled_bins, len(self._earliest) // 2)
        self._earliest.clear()
        self._bin_ends, self._origin = -math.inf, math.inf

    def note(self, number: int, arrival: float) -> None:
        if arrival >= self._bin_ends:
            if len(self._earliest) >= max(FEWEST_BINS, self._settled_bins):
                self._measure()
            self._earliest.append((number, arrival))
            self._bin_ends = arrival + BIN_S
            self._origin = min(at - n * self.period for n, at in list(self._earliest)[-ORIGIN_BINS:])
        elif self.lateness(number, arrival) < self.lateness(*self._earliest[-1]):
            self._earliest[-1] = number, arrival
            self._origin = min(self._origin, arrival - number * self.period)

    def _measure(self) -> None:
        """Updates the period from spans of a quarter of the bins: precise, yet one hitch spoils few of them."""
        numbers, arrivals = np.array(self._earliest).T
        span = max(2, len(numbers) // 4)
        errors = (arrivals[span:] - arrivals[:-span]) / np.maximum(
            numbers[span:] - numbers[:-span], 1
        ) / self._stated - 1
        error = float(np.median(errors))
        standard_error = 1.5 * float(np.median(np.abs(errors - error))) / math.sqrt(len(errors) / span)
        sure = abs(error) > max(TOLERATED, SURE_BY * standard_error)
        if abs(error) < MOST_ERROR and (sure or self.period != self._stated):
            self.period = self._stated * (1 + error)
