"""The `psd-threshold` decoder and its fit, and the spectra of Oz that it shares with `svm`."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.thresholds import (
    Segments,
    calibrated_thresholds,
    cued_segments,
    threshold_estimate,
    threshold_model,
)
from bci_assist.signals.filters import SlidingWindow, StreamFilter, eeg_sections
from bci_assist.signals.roles import site
from bci_assist.signals.spectra import ArtefactScreen, HarmonicPeaks
from bci_assist.values.eeg import Chunk, Floats, Recording, StreamInfo
from bci_assist.values.intents import SsvepEstimate
from bci_assist.values.stimulus import Stimulus

WINDOW_S = 2.0
UPDATES_PER_S = 8
BAND_HZ = (1.0, 48.0)
HARMONICS = 3
NEAREST_TO_OZ = ("oz", "o1", "o2", "poz", "iz", "po3", "po4", "po7", "po8", "pz")
ARTEFACT_MEMORY_S = 20
FALSE_ALARMS = 0.005  # of segments, for each frequency
BACKGROUND_FREEDOM = 18  # degrees of freedom of a peak's background: ten bins, which the taper makes overlap a little
SHARE_OF_AVERAGE = 0.5  # the average itself would turn down over half of the segments of a perfect look


class OzSpectra:
    """Gives each 2 s segment's normalised harmonic peaks, as (frequency, harmonic), or None for an artefact."""

    def __init__(self, info: StreamInfo, stimuli: Sequence[Stimulus]) -> None:
        frequencies = [stimulus.hz for stimulus in stimuli]
        low, top = BAND_HZ[0], min(max(BAND_HZ[1], *frequencies), 0.46 * info.rate)
        ranks = [NEAREST_TO_OZ.index(s) if s in NEAREST_TO_OZ else len(NEAREST_TO_OZ) for s in map(site, info.labels)]
        self._channels = np.argsort(ranks, kind="stable")[:3]
        sections = eeg_sections(info.rate, low, max(top, BAND_HZ[1]))
        self._window = SlidingWindow(info.rate, WINDOW_S, UPDATES_PER_S, StreamFilter(sections))
        self._peaks = HarmonicPeaks(info.rate, self._window.length, frequencies, HARMONICS, top)
        self._screen = ArtefactScreen(info.rate, self._window.length, ARTEFACT_MEMORY_S * UPDATES_PER_S)
        self.in_band = self._peaks.in_band

    def feed(self, chunk: Chunk) -> Iterator[tuple[float, Floats | None]]:
        for t, window in self._window.slide(Chunk(chunk.start, chunk.samples[:, self._channels])):
            # A flat electrode gives way to the next nearest.
            segment = next((channel for channel in window.T.copy() if channel[-16:] @ channel[-16:] > 1e-12), None)
            yield t, None if segment is None or self._screen.is_artefact(segment) else self._peaks(segment)

    def peak_power(self, peaks: Floats) -> Floats:
        """Returns the mean peak of each frequency and its second harmonic."""
        counted = self.in_band[:, :2]
        power: Floats = (peaks[..., :2] * counted).sum(axis=-1) / counted.sum(axis=-1)
        return power

    def chance_power(self, false_alarms: float) -> Floats:
        """Returns the `peak_power` that noise exceeds this often. A ratio of powers follows the F distribution."""
        counted = self.in_band[:, :2].sum(axis=-1)
        return np.asarray(special.fdtri(2 * counted, BACKGROUND_FREEDOM * counted, 1 - false_alarms))


class PsdThreshold:
    """Detects looks by a threshold on the power spectrum (Thakur 2014, "SSVEP Based BCI for an Object Control").

    Eight times a second, it takes the power P of 2 s of the one channel nearest Oz, in µV. The score has no unit:
        score(f) = mean over k = 1, 2 of P(kf) / mean P(kf ± 1 to 3 Hz)
    Of the stimuli that pass their thresholds, the one that passes by most is detected.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        self._spectra = OzSpectra(setup.info, setup.stimuli)
        self._thresholds = calibrated_thresholds(setup, self._spectra.chance_power(FALSE_ALARMS))

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        nothing = np.zeros(len(self._thresholds))
        return [
            threshold_estimate(t, nothing if peaks is None else self._spectra.peak_power(peaks), self._thresholds)
            for t, peaks in self._spectra.feed(chunk)
        ]


def fit_psd_threshold(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """Derives each threshold from the paper's: the average normalised peak during looks at that stimulus."""
    segments = cued_segments(recordings, stimuli, WINDOW_S, OzSpectra)
    spectra = OzSpectra(recordings[0].info, stimuli)
    powers = Segments(spectra.peak_power(segments.values), segments.looks)
    averages = [SHARE_OF_AVERAGE * powers.looking_at(i).mean() for i in range(len(stimuli))]
    # With a weak response that average is mere noise, and the pointer would never stand still.
    return threshold_model(stimuli, np.maximum(averages, spectra.chance_power(FALSE_ALARMS)))
