"""Measures how often filter-bank CCA names the right frequency, for each length of window."""

from collections.abc import Mapping, Sequence

import numpy as np

from bci_assist.calibration.trials import folds
from bci_assist.decoders.ssvep.fbcca import HARMONICS, filter_bank
from bci_assist.decoders.ssvep.sequential.model import REACTION_SECONDS
from bci_assist.signals.cca import sinusoid_basis, squared_correlations
from bci_assist.values.eeg import Annotation, Floats, Recording
from bci_assist.values.stimulus import Stimulus

WINDOWS_S = (0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0)
ACCURATE_PCT = 90.0
HOP_S = 0.75
MOST_IN_A_LOOK = 6

Look = tuple[int, int, Floats]  # its fold, its stimulus, and its signal as (band, time, channel)


def accuracy_by_window(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> dict[float, float]:
    """Returns the accuracy in per cent, by seconds. A window that is longer than the looks is left out."""
    rate, frequencies = recordings[0].info.rate, [stimulus.hz for stimulus in stimuli]
    filters, weights = filter_bank(rate, min(frequencies))
    assigned = [held_out for _, held_out in folds(recordings)]
    looks: list[Look] = []
    for number, recording in enumerate(recordings):
        for band in filters:
            band.restart()
        bands = np.array([band(np.nan_to_num(recording.samples)) for band in filters])
        for fold, held_out in enumerate(assigned):
            for note in held_out[number]:
                shown = (i for i, stimulus in enumerate(stimuli) if stimulus.has_frequency(note.hz))
                looks += [(fold, i, bands[:, _span(note, rate)]) for i in shown]
    found = {seconds: _accuracy(looks, frequencies, weights, rate, round(seconds * rate)) for seconds in WINDOWS_S}
    return {seconds: accuracy for seconds, accuracy in found.items() if accuracy is not None}


def shortest_accurate(accuracies: Mapping[float, float]) -> float | None:
    return min((seconds for seconds, accuracy in accuracies.items() if accuracy >= ACCURATE_PCT), default=None)


def _span(note: Annotation, rate: float) -> slice:
    return slice(max(0, round(note.onset * rate)), round(note.end * rate))


def _accuracy(
    looks: Sequence[Look], frequencies: Sequence[float], weights: Floats, rate: float, length: int
) -> float | None:
    """Returns one length's accuracy. Scores are divided by their usual level in the other folds, or alpha wins."""
    bases = np.array([sinusoid_basis(hz, HARMONICS, rate, length) for hz in frequencies])
    rows = [
        (fold, stimulus, weights @ squared_correlations(bands[:, start : start + length], bases)[0])
        for fold, stimulus, bands in looks
        for start in _starts(bands.shape[1], length, rate)
    ]
    if len({stimulus for _, stimulus, _ in rows}) < len(frequencies):
        return None
    fold_of, meant, scores = (np.array(column) for column in zip(*rows, strict=True))
    elsewhere = meant[:, np.newaxis] != np.arange(len(frequencies))
    right = 0
    for fold in np.unique(fold_of):
        tested = fold_of == fold
        background = elsewhere & ~tested[:, np.newaxis]
        if not background.any(axis=0).all():
            return None
        levels = np.maximum(scores.mean(axis=0, where=background), 1e-9)
        right += int(((scores[tested] / levels).argmax(axis=1) == meant[tested]).sum())
    return round(100 * right / len(rows), 1)


def _starts(samples: int, length: int, rate: float) -> range:
    """Returns the windows' starts, back from the look's end to the time that the eyes took to get there."""
    last = samples - length
    earliest = max(0, min(last, round(REACTION_SECONDS * rate)))
    return range(last, earliest - 1, -round(HOP_S * rate))[:MOST_IN_A_LOOK]
