"""The `emsi` decoder and its fit, and the plain synchrony meter that the keyboard uses."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.thresholds import (
    FEWEST_SEGMENTS,
    FIT_FALSE_ALARMS,
    calibrated_thresholds,
    cued_segments,
    threshold_estimate,
    threshold_model,
)
from bci_assist.signals.filters import SlidingWindow, StreamFilter, eeg_sections
from bci_assist.signals.synchrony import HARMONICS, SynchronyIndex
from bci_assist.values.eeg import Chunk, Floats, Recording, StreamInfo
from bci_assist.values.intents import SsvepEstimate, SynchronyEstimate
from bci_assist.values.stimulus import Stimulus

WINDOW_S = 3.0
UPDATES_PER_S = 8
BAND_HZ = (0.1, 40.0)
NEIGHBOURS_HZ = (-1.0, -2 / 3, 2 / 3, 1.0)  # whole cycles away over the window, so a response does not leak into them
FALSE_ALARMS = 0.002  # of windows, for each frequency

METER_UPDATES_PER_S = 10
METER_HIGH_PASS_HZ = 2.0  # every window holds a blink
METER_HARMONICS = 4  # as many as the paper's 40 Hz band holds for all of its frequencies


class RelativeSynchrony:
    """Divides each frequency's index by the mean index beside it, which gives about 1 without a response."""

    def __init__(self, info: StreamInfo, stimuli: Sequence[Stimulus]) -> None:
        frequencies = [stimulus.hz for stimulus in stimuli]
        sections = eeg_sections(info.rate, BAND_HZ[0], max(BAND_HZ[1], max(frequencies) + 2))
        self._window = SlidingWindow(info.rate, WINDOW_S, UPDATES_PER_S, StreamFilter(sections))
        probes = [hz + offset for offset in (0.0, *NEIGHBOURS_HZ) for hz in frequencies]
        self._index = SynchronyIndex(info.rate, self._window.length, probes)
        self._count = len(frequencies)
        # On noise the index is a sum of two squares for each channel and harmonic, so the ratio follows F.
        freedom = 2 * HARMONICS * np.arange(1, len(info.labels) + 1)
        self._chance_by_channels: Floats = special.fdtri(freedom, len(NEIGHBOURS_HZ) * freedom, 1 - FALSE_ALARMS)
        self.chance = float(self._chance_by_channels[-1])  # the score that noise seldom exceeds

    def feed(self, chunk: Chunk) -> Iterator[tuple[float, Floats]]:
        for t, window in self._window.slide(chunk):
            indices, channels = self._index(window)
            indices = indices.reshape(-1, self._count)
            ratios = indices[0] / np.maximum(indices[1:].mean(axis=0), 1e-12)
            # With flat or bridged electrodes the ratio is noisier, which must not bring it nearer the threshold.
            yield t, 1 + (ratios - 1) * (self.chance - 1) / (self._chance_by_channels[max(channels, 1) - 1] - 1)


class Emsi:
    """Detects looks by the extended multivariate synchronisation index (Saravanakumar and Reddy 2020).

    Eight times a second, it takes 3 s of EEG as (time, channel) in µV, and stacks that on a delayed copy. With λ the P
    normalised eigenvalues of the whitened joint correlation matrix of the EEG and sinusoids at f and 2f,
        S(f) = 1 + Σ λ log λ / log P
    The paper takes the largest S. To allow "no look", S over its mean beside f (no unit) must also pass a threshold.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        self._synchrony = RelativeSynchrony(setup.info, setup.stimuli)
        self._thresholds = calibrated_thresholds(setup, np.full(len(setup.frequencies), self._synchrony.chance))

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        return [threshold_estimate(t, scores, self._thresholds) for t, scores in self._synchrony.feed(chunk)]


def fit_emsi(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """Sets each threshold from the scores that the stimulus reaches while it is unattended."""
    segments = cued_segments(recordings, stimuli, WINDOW_S, RelativeSynchrony)
    thresholds = np.full(len(stimuli), RelativeSynchrony(recordings[0].info, stimuli).chance)
    for i in range(len(stimuli)):
        if len(unattended := segments.ignoring(i)) >= FEWEST_SEGMENTS:
            # Overlapping windows hold few independent values, so their tail is trusted only halfway.
            thresholds[i] = (thresholds[i] + np.quantile(unattended, 1 - FIT_FALSE_ALARMS)) / 2
    return threshold_model(stimuli, thresholds)


class SynchronyMeter:
    """Gives the plain index at each frequency, with no threshold, for the keyboard paper's forced choice."""

    def __init__(self, rate: float, frequencies: tuple[float, ...]) -> None:
        sections = eeg_sections(rate, METER_HIGH_PASS_HZ, max(BAND_HZ[1], max(frequencies) + 2))
        self._window = SlidingWindow(rate, WINDOW_S, METER_UPDATES_PER_S, StreamFilter(sections))
        self._index = SynchronyIndex(rate, self._window.length, frequencies, METER_HARMONICS)

    def feed(self, chunk: Chunk) -> list[SynchronyEstimate]:
        return [SynchronyEstimate(t, tuple(self._index(window)[0].tolist())) for t, window in self._window.slide(chunk)]
