"""Fitting the published decoders: `psd-threshold`, `svm` and `emsi`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep import emsi, psd_threshold
from bci_assist.decoders.ssvep.psd_threshold import MODEL_VERSION, OzSpectra
from bci_assist.decoders.ssvep.svm import KernelMachine, features_of
from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Floats, Recording
from bci_assist.values.stimulus import Stimulus

REST = -1
REACTION_S = 0.5  # the start of a cue, before the eyes and the response have arrived
FEWEST_SEGMENTS = 8
FALSE_ALARMS = 0.01  # of the calibration's segments without the stimulus, for each frequency
SHARE_OF_AVERAGE = 0.5  # the average itself would turn down over half of the segments of a perfect look
MOST_SVM_ROWS = 600  # of each class; the paper found no gain beyond 200
SVM_GAMMA, SVM_C = 0.2, 1.0

_Measure = Callable[[Recording, Chunk], Iterable[tuple[float, Floats | None]]]


@dataclass(frozen=True, eq=False)
class _Segments:
    values: Floats  # (segment, frequency, ...)
    looks: NDArray[np.int64]  # the frequency that the person looked at, by index, or REST

    def looking_at(self, index: int) -> Floats:
        return np.compress(self.looks == index, self.values[:, index], axis=0)

    def ignoring(self, index: int) -> Floats:
        """A look elsewhere shows what a frequency does unattended, so no rest is needed."""
        return np.compress(self.looks != index, self.values[:, index], axis=0)


def fit_psd_threshold(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """From the paper's threshold: the average normalised peak during looks at that frequency."""
    segments = _peak_segments(recordings, stimuli)
    spectra = OzSpectra(recordings[0].info, stimuli)
    powers = _Segments(spectra.peak_power(segments.values), segments.looks)
    averages = [SHARE_OF_AVERAGE * powers.looking_at(i).mean() for i in range(len(stimuli))]
    # With a weak response that average is mere noise, and the pointer would never stand still.
    return _threshold_model(stimuli, np.maximum(averages, spectra.chance_power(psd_threshold.FALSE_ALARMS)))


def fit_emsi(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    segments = _segments(
        recordings, stimuli, emsi.WINDOW_S, lambda r, chunk: emsi.RelativeSynchrony(r.info, stimuli).feed(chunk)
    )
    thresholds = np.full(len(stimuli), emsi.RelativeSynchrony(recordings[0].info, stimuli).chance)
    for i in range(len(stimuli)):
        if len(unattended := segments.ignoring(i)) >= FEWEST_SEGMENTS:
            # Overlapping windows hold few independent values, so their tail is trusted only halfway.
            thresholds[i] = (thresholds[i] + np.quantile(unattended, 1 - FALSE_ALARMS)) / 2
    return _threshold_model(stimuli, thresholds)


def fit_svm(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """One machine that tells SSVEP from none at any frequency. The recordings may be of several people."""
    from sklearn.svm import SVC  # slow to import, and needed only here

    segments = _peak_segments(recordings, stimuli)
    present = features_of(np.concatenate([segments.looking_at(i) for i in range(len(stimuli))]))
    absent = features_of(np.concatenate([segments.ignoring(i) for i in range(len(stimuli))]))
    if len(absent) < FEWEST_SEGMENTS:
        raise UserError("The svm decoder needs examples without a response. Record `rest`, or a second frequency.")
    ceiling = np.quantile(present, 0.98, axis=0)
    classes = [np.minimum(rows[:: -(-len(rows) // MOST_SVM_ROWS)], ceiling) for rows in (absent, present)]
    labels = np.repeat([0, 1], [len(rows) for rows in classes])
    fitted = SVC(C=SVM_C, kernel="rbf", gamma=SVM_GAMMA, class_weight="balanced").fit(np.concatenate(classes), labels)
    machine = {
        "support_vectors": fitted.support_vectors_.round(4).tolist(),
        "weights": fitted.dual_coef_[0].round(5).tolist(),
        "intercept": float(fitted.intercept_[0]),
        "gamma": SVM_GAMMA,
        "ceiling": ceiling.tolist(),
    }
    # The classes weighed the same in training, but in use most frequencies are unattended most of the time.
    threshold = np.quantile(KernelMachine(machine)(absent[:: -(-len(absent) // 3000)]), 1 - FALSE_ALARMS)
    return {"version": MODEL_VERSION, **machine, "threshold": max(float(threshold), 0.0)}


def _threshold_model(stimuli: Sequence[Stimulus], thresholds: Floats) -> Model:
    return {
        "version": MODEL_VERSION,
        "frequencies": [float(stimulus.hz) for stimulus in stimuli],
        "thresholds": thresholds.tolist(),
    }


def _peak_segments(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> _Segments:
    return _segments(
        recordings, stimuli, psd_threshold.WINDOW_S, lambda r, chunk: OzSpectra(r.info, stimuli).feed(chunk)
    )


def _segments(
    recordings: Sequence[Recording], stimuli: Sequence[Stimulus], seconds: float, measure: _Measure
) -> _Segments:
    """What the decoder itself measures on every segment that lies within one cue."""
    values, looks = [], []
    for recording in recordings:
        cues = _cues(recording, stimuli, seconds)
        for t, value in measure(recording, Chunk(0, recording.samples)) if cues else ():
            look = next((look for first, last, look in cues if first <= t <= last), None)
            if look is not None and value is not None and np.isfinite(value).all():
                values.append(value)
                looks.append(look)
    for i, stimulus in enumerate(stimuli):
        if looks.count(i) < FEWEST_SEGMENTS:
            raise UserError(
                f"There is too little clean signal with a look at {stimulus.hz:g} Hz. "
                f"Record several looks at it, each lasting {seconds + 2:g} s or more, while keeping still."
            )
    return _Segments(np.array(values), np.array(looks))


def _cues(recording: Recording, stimuli: Sequence[Stimulus], seconds: float) -> list[tuple[float, float, int]]:
    """For each cue, the first and last time at which a segment within it ends, and what was looked at."""
    cues = []
    for note in recording.annotations:
        looks = [i for i, stimulus in enumerate(stimuli) if stimulus.has_frequency(note.hz)]
        if looks or note.kind == "rest":
            first = note.onset + seconds + min(REACTION_S, max(note.duration - seconds - REACTION_S, 0.0))
            cues.append((first, note.end, looks[0] if looks else REST))
    return cues
