"""Follows narrow spectral peaks over time, and tells interference from responses and from the brain's own rhythms."""

import statistics
from collections import deque
from collections.abc import Sequence

from bci_assist.decoders.reliability.spectrum import UPDATES_PER_S, SpectralPeak

STEP_HZ = 0.2  # the furthest that a line moves between two updates
REACH_HZ = 0.5  # a decoder takes a line this close to one of its own for a response
# A response lies this close to a multiple of its stimulus: the error of a weak peak, plus that of the two clocks.
LOCKED_HZ, LOCKED_SHARE = 0.08, 0.004
CONFIRM_S = 5.0  # longer than the window, through which a single event lasts
GONE_S = 5.0
RANGE_S = 30.0  # a wandering line is expected back wherever it has been in this time
# A line that is locked to a stimulus may be a look, so it counts as interference only if it lasts this long
# on one electrode alone, or on a harmonic with nothing on the fundamental.
LOCKED_S = 15.0
FUNDAMENTAL_SHARE = 0.25  # of the harmonic's height; a lower peak may be alpha that happens to lie there
ONE_ELECTRODE = 0.03  # a peak's spread; the head conducts the brain's signals to the electrodes around
# Theta and alpha can stay as narrow as interference for a minute, but their power and frequency both vary.
RHYTHMS_BELOW_HZ = 13.5
STEADY_S, STEADY_RATIO, STEADY_HZ = 10.0, 1.6, 0.03
FADED = 0.1  # of an interference's usual power; what is left below that is the rhythm or response that it covered


class SpectralLine:
    """A peak that has been followed from window to window. Once it counts as interference, it does until it is gone."""

    def __init__(self, peak: SpectralPeak) -> None:
        self.peak: SpectralPeak = peak
        self.is_interference = False
        self._presence_s = 1 / UPDATES_PER_S
        self._suspicion = 0.0  # from 0 to 1
        self._places = deque([peak.hz], round(RANGE_S * UPDATES_PER_S))
        self._recent = deque([peak], round(STEADY_S * UPDATES_PER_S))

    @property
    def is_gone(self) -> bool:
        return self._presence_s <= 0

    def reaches(self, hz: float) -> bool:
        return min(self._places) - REACH_HZ <= hz <= max(self._places) + REACH_HZ

    def is_continued_by(self, peak: SpectralPeak) -> bool:
        step = abs(peak.hz - self.peak.hz)
        if self.is_interference:
            return step <= REACH_HZ and peak.power >= FADED * statistics.median(p.power for p in self._recent)
        return step <= STEP_HZ

    def see(self, peak: SpectralPeak, suspicion_per_s: float) -> None:
        self.peak = peak
        self._places.append(peak.hz)
        self._recent.append(peak)
        self._presence_s = min(self._presence_s + 1 / UPDATES_PER_S, GONE_S)
        self._suspicion = min(max(self._suspicion + suspicion_per_s / UPDATES_PER_S, 0.0), 1.0)
        if self._suspicion > 0.999 and not self._may_be_a_rhythm():
            self.is_interference = True

    def miss(self) -> None:
        self._presence_s -= (1 if self.is_interference else 2) / UPDATES_PER_S
        self._suspicion = max(self._suspicion - 1 / (CONFIRM_S * UPDATES_PER_S), 0.0)

    def _may_be_a_rhythm(self) -> bool:
        on_one_electrode = statistics.median(peak.spread for peak in self._recent) < ONE_ELECTRODE
        return self.peak.hz < RHYTHMS_BELOW_HZ and not on_one_electrode and not self._is_steady()

    def _is_steady(self) -> bool:
        powers, places = [peak.power for peak in self._recent], [peak.hz for peak in self._recent]
        steady = max(powers) < STEADY_RATIO * min(powers) or max(places) - min(places) < STEADY_HZ
        return steady and len(self._recent) == self._recent.maxlen


class InterferenceFinder:
    """Matches each window's peaks to the lines that it is following."""

    def __init__(self) -> None:
        self._lines: list[SpectralLine] = []

    def update(self, peaks: Sequence[SpectralPeak], stimuli: Sequence[float]) -> list[SpectralLine]:
        """Returns the lines that are interference now. `stimuli` are all the frequencies that may be flickering."""
        unclaimed = list(peaks)
        for line in self._lines:
            if near := [peak for peak in unclaimed if line.is_continued_by(peak)]:
                unclaimed.remove(near[0])
                line.see(near[0], _suspicion_per_s(near[0], peaks, stimuli))
            else:
                line.miss()
        self._lines = [line for line in self._lines if not line.is_gone] + [SpectralLine(peak) for peak in unclaimed]
        return [line for line in self._lines if line.is_interference]


def _suspicion_per_s(peak: SpectralPeak, peaks: Sequence[SpectralPeak], stimuli: Sequence[float]) -> float:
    """Returns how fast this peak makes its line count as interference. It is negative if it seems a response."""
    answered = [(hz, other) for hz in stimuli for other in peaks if _harmonic(other, hz) == 1]
    if any(_harmonic(peak, hz) for hz in stimuli):
        has_fundamental = any(_harmonic(peak, hz) and other.z > FUNDAMENTAL_SHARE * peak.z for hz, other in answered)
        return -1 / CONFIRM_S if has_fundamental and peak.spread >= ONE_ELECTRODE else 1 / LOCKED_S
    # A strong response has by-products, such as its beats with the screen's refresh, and alpha has a harmonic.
    alphas = [other for other in peaks if other.hz < RHYTHMS_BELOW_HZ and abs(2 * other.hz - peak.hz) < REACH_HZ]
    sources = [other for _, other in answered] + alphas
    return 0.0 if any(source.z > peak.z for source in sources) else 1 / CONFIRM_S


def _harmonic(peak: SpectralPeak, hz: float) -> int:
    """Returns which multiple of `hz` the peak lies on, or 0 for none."""
    multiple = round(peak.hz / hz)
    return multiple if abs(peak.hz - multiple * hz) <= LOCKED_HZ + LOCKED_SHARE * peak.hz else 0
