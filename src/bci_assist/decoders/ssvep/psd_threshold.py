"""Thresholds on the 2 s power spectrum of Oz (Thakur 2014)."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from scipy import special

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.windowed import SlidingWindow
from bci_assist.errors import UserError
from bci_assist.signals.filters import StreamFilter, eeg_sections
from bci_assist.signals.roles import site
from bci_assist.signals.spectra import ArtefactScreen, HarmonicPeaks
from bci_assist.values.eeg import Chunk, Floats, StreamInfo
from bci_assist.values.intents import SsvepEstimate
from bci_assist.values.stimulus import Stimulus

MODEL_VERSION = 1
WINDOW_S = 2.0
UPDATES_PER_S = 8
BAND_HZ = (1.0, 48.0)
HARMONICS = 3
NEAREST_TO_OZ = ("oz", "o1", "o2", "poz", "iz", "po3", "po4", "po7", "po8", "pz")
ARTEFACT_MEMORY_S = 20
FALSE_ALARMS = 0.005  # of segments, for each frequency
BACKGROUND_FREEDOM = 18  # degrees of freedom of a peak's background: ten bins, which the taper makes overlap a little
EAGERNESS_FACTOR = 1.5  # on a threshold's height above the background, at either end of the setting


class OzSpectra:
    """Normalised harmonic peaks of each 2 s segment, as (frequency, harmonic); None for a discarded segment."""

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
            yield t, None if segment is None or self._screen.is_spoilt(segment) else self._peaks(segment)

    def peak_power(self, peaks: Floats) -> Floats:
        """The mean peak of each frequency and its second harmonic."""
        counted = self.in_band[:, :2]
        power: Floats = (peaks[..., :2] * counted).sum(axis=-1) / counted.sum(axis=-1)
        return power

    def chance_power(self, false_alarms: float) -> Floats:
        """The `peak_power` that noise exceeds this often: a ratio of powers follows the F distribution."""
        counted = self.in_band[:, :2].sum(axis=-1)
        return np.asarray(special.fdtri(2 * counted, BACKGROUND_FREEDOM * counted, 1 - false_alarms))


class PsdThreshold:
    def __init__(self, setup: SsvepSetup) -> None:
        self._spectra = OzSpectra(setup.info, setup.stimuli)
        self._thresholds = calibrated_thresholds(setup, self._spectra.chance_power(FALSE_ALARMS))

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        nothing = np.zeros(len(self._thresholds))
        return [
            reading_of(t, nothing if peaks is None else self._spectra.peak_power(peaks), self._thresholds)
            for t, peaks in self._spectra.feed(chunk)
        ]


@contextmanager
def checked(model: Model) -> Iterator[None]:
    """Around the reading of a stored model, so that a bad one gets a message and not a traceback."""
    remedy = "Run `bci-assist calibrate` again."
    if model.get("version") != MODEL_VERSION:
        raise UserError(f"This calibration is from another version of bci-assist. {remedy}")
    try:
        yield
    except (KeyError, TypeError, ValueError) as error:
        raise UserError(f"This calibration is damaged. {remedy}") from error


def stored_thresholds(setup: SsvepSetup) -> list[float | None]:
    """Returns the model's threshold for each stimulus, or None where it has none."""
    known = (
        list(zip(setup.model["frequencies"], map(float, setup.model["thresholds"]), strict=True)) if setup.model else []
    )
    return [next((value for hz, value in known if stimulus.has_frequency(hz)), None) for stimulus in setup.stimuli]


def calibrated_thresholds(setup: SsvepSetup, defaults: Floats) -> Floats:
    """The model's threshold for each frequency that it knows, and the default for any other, at this eagerness."""
    chosen = defaults
    if setup.model:
        with checked(setup.model):
            stored = stored_thresholds(setup)
        chosen = np.array([default if own is None else own for own, default in zip(stored, defaults, strict=True)])
    thresholds: Floats = 1 + (chosen - 1) * EAGERNESS_FACTOR ** (1 - 2 * setup.eagerness)
    return thresholds


def reading_of(t: float, scores: Floats, thresholds: Floats) -> SsvepEstimate:
    """Scores are about 1 on background alone, which is no strength; the threshold is half strength."""
    excess = np.maximum(scores - 1, 0) / np.maximum(thresholds - 1, 0.05)
    best = int(excess.argmax())
    detected = tuple(bool(i == best and excess[i] > 1) for i in range(len(scores)))
    # Never quite 1, so that the strongest stimulus is still the one that stands out most.
    return SsvepEstimate(t, detected, tuple((excess**2 / (1 + excess**2)).tolist()))
