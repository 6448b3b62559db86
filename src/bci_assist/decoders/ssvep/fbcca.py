"""The `fbcca` decoder, filter-bank canonical correlation analysis, and its fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from bci_assist.decoders.protocol import Model, SsvepSetup
from bci_assist.decoders.ssvep.thresholds import stored_thresholds, threshold_model
from bci_assist.errors import UserError
from bci_assist.signals.cca import sinusoid_basis, squared_correlations
from bci_assist.signals.filters import SlidingWindow, StreamFilter, eeg_sections
from bci_assist.values.eeg import Chunk, Floats, Recording
from bci_assist.values.intents import SsvepEstimate
from bci_assist.values.stimulus import Stimulus

WINDOW_S = 2.0  # unless the calibration names another
UPDATES_PER_S = 8
HARMONICS = 3
TOP_HZ = 88.0
# Uncalibrated, a score is judged against those of frequencies at these distances, where nothing flickers.
NEIGHBOURS_HZ = (-1.0, 1.0)
DEFAULT_RATIO = 2.0
USUAL_CHANNELS = 8

EXCEEDED_PCT = 1.5  # of the calibration's windows without the stimulus pass its threshold
_FEWEST_WINDOWS = 20


def filter_bank(rate: float, lowest_hz: float) -> tuple[list[StreamFilter], Floats]:
    """Returns sub-bands that each start one harmonic higher, and their weights."""
    lows = [k * lowest_hz - 2 for k in range(1, HARMONICS + 1) if k == 1 or k * lowest_hz < min(0.45 * rate, TOP_HZ)]
    weights = np.arange(1, len(lows) + 1) ** -1.25 + 0.25
    return [StreamFilter(eeg_sections(rate, low, TOP_HZ)) for low in lows], weights / weights.sum()


class FilterBankScores:
    """Scores each window by the weighted sum of its squared canonical correlations over the sub-bands."""

    def __init__(self, setup: SsvepSetup, frequencies: tuple[float, ...], window_s: float) -> None:
        rate = setup.info.rate
        filters, self._weights = filter_bank(rate, min(setup.frequencies))
        self._windows = [SlidingWindow(rate, window_s, UPDATES_PER_S, band) for band in filters]
        self._bases = np.array([sinusoid_basis(hz, HARMONICS, rate, self._windows[0].length) for hz in frequencies])

    def feed(self, chunk: Chunk) -> Iterator[tuple[float, Floats, int]]:
        """Yields each update's time, scores and number of independent channels."""
        for bands in zip(*(window.slide(chunk) for window in self._windows), strict=True):
            correlations, channels = squared_correlations(np.array([band for _, band in bands]), self._bases)
            yield bands[0][0], self._weights @ correlations, channels


class Fbcca:
    """Detects looks by filter-bank CCA (Chen et al. 2015), with a threshold for "no look".

    Eight times a second, it filters 2 s of EEG in µV into (band, time, channel). With r the largest canonical
    correlation between band k and sinusoids at three harmonics of f, the score runs from 0 to 1:
        score(f) = Σₖ wₖ rₖ(f)²,  where wₖ ∝ k^-1.25 + 0.25
    The threshold comes from the person's rest if they have calibrated, and otherwise from the scores at f ± 1 Hz.
    """

    def __init__(self, setup: SsvepSetup) -> None:
        stored = stored_thresholds(setup)
        calibrated = None not in stored
        self._thresholds = np.array(stored) if calibrated else None
        offsets = (0.0,) if calibrated else (0.0, *NEIGHBOURS_HZ)
        # A fitted window needs its fitted thresholds: the ratio to the neighbours holds only for the usual window.
        window_s = setup.model.get("window_s", WINDOW_S) if setup.model and calibrated else WINDOW_S
        scored = tuple(hz + offset for offset in offsets for hz in setup.frequencies)
        self._scores = FilterBankScores(setup, scored, window_s)
        self._count = len(setup.frequencies)
        self._caution = 1.3 ** (1 - 2 * setup.eagerness)

    def feed(self, chunk: Chunk) -> list[SsvepEstimate]:
        return [self._judge(t, scores.reshape(-1, self._count), n) for t, scores, n in self._scores.feed(chunk)]

    def _judge(self, t: float, scores: Floats, channels: int) -> SsvepEstimate:
        # The fewer the channels, the more widely noise scatters the scores.
        ratio = DEFAULT_RATIO ** max(1.0, USUAL_CHANNELS / max(1, channels)) ** (1 / 3)
        thresholds = ratio * scores[1:].mean(axis=0) if self._thresholds is None else self._thresholds
        ratios = scores[0] / np.maximum(thresholds * self._caution, 1e-9)
        best = int(ratios.argmax())
        detected = tuple(bool(i == best and ratios[i] > 1) for i in range(self._count))
        # Half strength at the threshold, and none at the level of ordinary background.
        return SsvepEstimate(t, detected, tuple(np.clip(0.5 + 1.5 * (ratios - 1), 0, 1).tolist()))


def fit_fbcca(recordings: Sequence[Recording], stimuli: Sequence[Stimulus], window_s: float = WINDOW_S) -> Model:
    """Sets each threshold to what the person's score seldom exceeds when they are not looking at that stimulus."""
    # A short window at the start of a rest would hold nothing but the fading response to the look before.
    settled_s = max(window_s, WINDOW_S)
    resting: list[list[float]] = [[] for _ in stimuli]
    elsewhere: list[list[float]] = [[] for _ in stimuli]
    for recording in recordings:
        setup = SsvepSetup(recording.info, tuple(stimuli))
        for t, scores, _ in FilterBankScores(setup, setup.frequencies, window_s).feed(Chunk(0, recording.samples)):
            for note in (note for note in recording.annotations if note.onset + settled_s <= t <= note.end):
                for i, stimulus in enumerate(stimuli):
                    if note.kind == "rest":
                        resting[i].append(scores[i])
                    elif note.hz and not stimulus.has_frequency(note.hz):
                        elsewhere[i].append(scores[i])
    background = resting if len(resting[0]) >= _FEWEST_WINDOWS else elsewhere
    if min(map(len, background)) < _FEWEST_WINDOWS:
        raise UserError(f"there is too little rest, and the looks are too short for its {window_s:g} s window")
    thresholds = np.array([np.percentile(scores, 100 - EXCEEDED_PCT) for scores in background])
    return {**threshold_model(stimuli, thresholds), "window_s": window_s}
