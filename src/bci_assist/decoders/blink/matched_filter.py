"""A matched filter for blinks that are too small or too slow for their edges to stand out from the noise."""

from collections import deque
from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.statistics import BlinkStatistics
from bci_assist.decoders.blink.trace import LidTrace, quiet_sigma
from bci_assist.values.eeg import Floats

WIDTHS = (14, 22, 34)  # frames from the first movement of the lids to the last: 0.22 to 0.53 s
FLANK = 4  # frames on each side that give the baseline
WINDOW = max(WIDTHS) + 2 * FLANK
LEAST_BALANCE = 0.3  # the smaller of a pulse's rise and fall, over the larger

HOP = 2  # frames between tests
LEAST_SIGMAS = 3.5

BACKGROUND = 60 * FRAME_RATE // HOP  # filter outputs from which the noise is measured
RECENT = 4 * FRAME_RATE // HOP
LEAST_BACKGROUND = 2 * FRAME_RATE // HOP
SURGE = 1.5  # noise that has grown by more than this factor counts at once
QUIET_SHARE = 0.8  # of the outputs give the covariance; the rest may be blinks
SHRINKAGE = 0.2  # towards independent channels, since the blink's pattern is only roughly known

REMEMBERED = 90 * FRAME_RATE  # frames for which a peak counts as evidence
ONE_SIDED = 1.7  # standard deviations of a sign test
OVERLAP = 4  # frames that two blinks in a run may share
TROUGH = 12  # frames on each side of a peak in which a smaller, opposite one is only its trough
LEAST_SHARE = 0.4  # of the person's blinks


def _pulse(width: int, flank: int) -> Floats:
    return np.pad(np.hanning(width + 2)[1:-1], flank)


def _height_kernel(width: int) -> Floats:
    """Returns the kernel that gives the least-squares height of a pulse in the middle of the window."""
    pulse = _pulse(width, FLANK)
    centred = pulse - pulse.mean()
    return np.pad(centred / (centred @ pulse), (WINDOW - len(pulse)) // 2)


def _rise_kernel(width: int) -> Floats:
    """Returns the kernel that gives the mean level of a pulse's top, less that of the frames before it."""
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


@dataclass(frozen=True)
class MatchPeak:
    """A stretch of signal that matches a blink, or a blink upside down. Times are in frames."""

    sign: int
    centre: float
    width: int
    share: float  # its height, in usual blinks
    sigmas: float

    @property
    def start(self) -> float:
        return self.centre - self.width / 2

    @property
    def end(self) -> float:
        return self.centre + self.width / 2


class MatchedFilter:
    """Finds peaks in the shape of a whole blink.

    Each channel is correlated with raised cosines of three widths. These are symmetric and have zero mean, so neither
    the level nor the slope of the baseline matters. For each width, the channels are mixed with the minimum-variance
    weights C⁻¹p / pᵀC⁻¹p, where p is the blink's pattern and C the covariance of the recent outputs.
    """

    def __init__(self, trace: LidTrace, stats: BlinkStatistics) -> None:
        self._trace, self._stats = trace, stats
        self._outputs = np.zeros((BACKGROUND, len(WIDTHS), len(stats.guess)))  # a ring buffer
        self._count = 0
        self._first = trace.now + 1
        self._weights = np.zeros(self._outputs.shape[1:])
        self._noise = np.full(len(WIDTHS), np.inf)
        self._best: MatchPeak | None = None

    def step(self) -> MatchPeak | None:
        """Looks at the newest frame, and gives a peak once the match has begun to worsen."""
        trace = self._trace
        if trace.now % HOP or trace.now - self._first < WINDOW:
            return None
        lids = trace.lids(trace.now + 1 - WINDOW, trace.now, self._stats.leak)
        outputs = self._outputs[self._count % BACKGROUND] = KERNELS @ lids
        self._count += 1
        if self._count >= LEAST_BACKGROUND and self._count % (FRAME_RATE // HOP) == 0:
            self._measure_noise()
        best, peak = self._best, self._match(lids, outputs)
        if peak and (best is None or (peak.sign == best.sign and peak.sigmas >= best.sigmas)):
            self._best = peak
            return None
        self._best = None
        return best

    def _match(self, lids: Floats, outputs: Floats) -> MatchPeak | None:
        shares = (outputs * self._weights).sum(axis=1)
        sigmas = np.abs(shares) / self._noise
        if sigmas.max() < LEAST_SIGMAS:
            return None
        sigmas *= are_pulses(np.sign(shares)[:, None] * self._weights @ lids.T)
        i = int(sigmas.argmax())
        if sigmas[i] < LEAST_SIGMAS:
            return None
        centre = self._trace.now - (WINDOW - 1) / 2
        return MatchPeak(1 if shares[i] > 0 else -1, centre, WIDTHS[i], abs(float(shares[i])), float(sigmas[i]))

    def _measure_noise(self) -> None:
        live = self._trace.weights != 0
        pattern = self._stats.pattern[live]
        history = self._outputs[np.arange(max(self._count - BACKGROUND, 0), self._count) % BACKGROUND]
        self._weights[:] = 0
        for i in range(len(WIDTHS)):
            outputs = history[:, i, live]
            weights = np.linalg.solve(_quiet_covariance(outputs), pattern)
            self._weights[i, live] = weights = weights / (weights @ pattern)
            mixed = outputs @ weights
            self._noise[i] = max(float(quiet_sigma(mixed)), float(quiet_sigma(mixed[-RECENT:])) / SURGE, 1e-9)


class PeakHistory:
    """Decides from the recent peaks whether a new one is a blink.

    Noise makes as many peaks downwards as upwards, while blinks all go one way.
    """

    def __init__(self, stats: BlinkStatistics) -> None:
        self._stats = stats
        self._peaks: deque[MatchPeak] = deque()

    def admits(self, peak: MatchPeak) -> bool:
        """Notes the peak, and says whether it passes for a blink."""
        peaks = self._peaks
        if peaks and peak.start - peaks[-1].end < (-OVERLAP if peak.sign == peaks[-1].sign else TROUGH):
            if peak.sigmas <= peaks[-1].sigmas:
                return False  # the same peak again, or the trough beside it
            peaks.pop()
        peaks.append(peak)
        while peaks[0].centre < peak.centre - REMEMBERED:
            peaks.popleft()
        alike = sorted(other.share for other in peaks if other.sign == peak.sign)
        lead = 2 * len(alike) - len(peaks)
        if self._stats.sure and peak.sign < 0:
            return False
        if self._stats.sure and peak.share >= LEAST_SHARE and lead > 0:
            return True
        # The size is judged against the peaks, since the usual blink is unknown or the blinks have weakened.
        return lead >= ONE_SIDED * sqrt(len(peaks)) and peak.share >= LEAST_SHARE * alike[len(alike) * 3 // 4]


def _quiet_covariance(outputs: Floats) -> Floats:
    """Returns the covariance of the rows, without the largest ones, shrunk towards its diagonal."""
    sizes = ((outputs / np.maximum(quiet_sigma(outputs), 1e-9)) ** 2).sum(axis=1)
    quiet = outputs[sizes <= np.quantile(sizes, QUIET_SHARE)]
    covariance: Floats = quiet.T @ quiet / len(quiet)
    return covariance + np.diag(SHRINKAGE * covariance.diagonal() + 1e-18)
