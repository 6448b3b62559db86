"""Finds noise and interference in each window, and turns those findings into a verdict that seldom changes."""

import math
import statistics
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.reliability.interference import InterferenceFinder, SpectralLine
from bci_assist.decoders.reliability.spectrum import UPDATES_PER_S, WINDOW_S, Spectrum, SpectrumAnalyser
from bci_assist.decoders.ssvep.sequential.lines import line_frequencies
from bci_assist.signals.filters import SlidingWindow
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

# Each pair is the ratio of powers at which a fault begins, and the lower one at which it ends.
NOISY_ELECTRODE = (30.0, 15.0)
NOISY_SIGNAL = (16.0, 6.0)
NOISY_SHARE = 0.25  # of the electrodes; the decoders cope with fewer
USUAL_MEMORY_S = 30.0
LOUD_MEMORY_S = 600.0  # a lasting change, such as another gain, has to become the usual level in the end

LASTS_S = 6.0  # before a fault brings doubt; a cough or a knock stays in the window for 4 s
CLEAR_S = 6.0  # without the fault, before trust returns
# A fault that is back this soon quadruples that wait, so that an intermittent one cannot switch steering on and off.
RELAPSE_S, LONGEST_CLEAR_S = 120.0, 96.0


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
        """Describes the fault, if there is one. `level` is the logarithm of a power."""
        usual = level if self._usual is None else self._usual
        memory_s = LOUD_MEMORY_S if level - usual > math.log(NOISY_SIGNAL[1]) else USUAL_MEMORY_S
        self._usual = usual + (level - usual) / (memory_s * UPDATES_PER_S)
        if level - usual < math.log(NOISY_SIGNAL[already]):
            return None
        return "the signal is far noisier than before, as with tense muscles or a loose reference electrode"


@dataclass(frozen=True)
class Verdict:
    """What the monitor makes of the SSVEP channels."""

    doubt: str | None = None  # why no evidence can be trusted, as a clause for a carer
    contaminated: frozenset[float] = frozenset()  # the stimuli's harmonics, in Hz, that interference reaches


class _Fault:
    """One kind of fault, with hysteresis in time. It counts updates, so a gap in the signal proves nothing."""

    def __init__(self) -> None:
        self.doubt: str | None = None
        self._present_s = 0.0
        self._absent_s = math.inf
        self._clear_s = CLEAR_S
        self._findings: deque[str] = deque(maxlen=round(LASTS_S * UPDATES_PER_S))

    def update(self, finding: str | None) -> None:
        step = 1 / UPDATES_PER_S
        self._present_s = min(max(self._present_s + (step if finding else -step), 0.0), LASTS_S)
        if finding:
            self._findings.append(finding)
        if finding and not self.doubt and self._present_s >= LASTS_S:
            relapse = self._absent_s < self._clear_s + RELAPSE_S
            self._clear_s = min(4 * self._clear_s, LONGEST_CLEAR_S) if relapse else CLEAR_S
            self.doubt = statistics.mode(self._findings)
        self._absent_s = 0.0 if finding and self.doubt else self._absent_s + step
        if self._absent_s >= self._clear_s:
            self.doubt = None


class ReliabilityMonitor:
    """Watches the SSVEP channels for noisy electrodes, a rise in all noise, and interference near the stimuli.

    Twice a second, it takes the spectrum of 4 s of (time, channel) in µV. Noise is a fault at 30 times the median
    electrode's power, or 16 times the signal's usual power. A line is a peak of whitened power P over its baseline B,
    in n channels, with z = 3 √n (∛(P / B) - 1) above 2.5. The method is this project's own.
    Interference brings doubt on a fundamental, and on a higher harmonic unless the decoder can leave that out.
    """

    def __init__(self, info: StreamInfo, frequencies: tuple[float, ...], can_leave_out: bool) -> None:
        self._info, self._frequencies = info, frequencies
        self._harmonics: list[float] = line_frequencies(frequencies).ravel().tolist()
        self._essential = frequencies if can_leave_out else self._harmonics
        self._window = SlidingWindow(info.rate, WINDOW_S, UPDATES_PER_S)
        self._analyse = SpectrumAnalyser(info.rate, self._window.length)
        self._level, self._finder = NoiseLevel(), InterferenceFinder()
        self._electrodes, self._noise, self._interference = _Fault(), _Fault(), _Fault()
        self._verdict = Verdict()

    def feed(self, chunk: Chunk, other_flicker: Sequence[float] = ()) -> Iterator[tuple[int, Verdict]]:
        """Yields each new verdict, with the index of the last sample that it used. `other_flicker` is in Hz."""
        for t, window in self._window.slide(chunk):
            spectrum = self._analyse(window)
            if spectrum and (verdict := self._judge(spectrum, other_flicker)) != self._verdict:
                self._verdict = verdict
                yield round(t * self._info.rate) - 1, verdict

    def _judge(self, spectrum: Spectrum, other_flicker: Sequence[float]) -> Verdict:
        lines = self._finder.update(spectrum.peaks, [*self._frequencies, *other_flicker])
        self._electrodes.update(noisy_electrodes(spectrum.noise, self._info.labels, bool(self._electrodes.doubt)))
        self._noise.update(self._level.update(spectrum.level, bool(self._noise.doubt)))
        self._interference.update(self._describe(lines))
        doubts = [fault.doubt for fault in (self._electrodes, self._noise, self._interference) if fault.doubt]
        doubt = self._verdict.doubt if self._verdict.doubt in doubts else next(iter(doubts), None)
        return Verdict(doubt, frozenset(hz for hz in self._harmonics if any(line.reaches(hz) for line in lines)))

    def _describe(self, lines: Sequence[SpectralLine]) -> str | None:
        for line in lines:
            if any(line.reaches(hz) for hz in self._essential):
                return f"interference near {line.peak.hz:.0f} Hz imitates the response to the flicker"
        return None
