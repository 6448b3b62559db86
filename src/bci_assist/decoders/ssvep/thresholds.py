"""What the published decoders share: their stored thresholds, and the cued segments that those are fitted to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from bci_assist.decoders.protocol import Model, SsvepSetup, checked_model
from bci_assist.errors import UserError
from bci_assist.values.eeg import Chunk, Floats, Recording, StreamInfo
from bci_assist.values.intents import SsvepEstimate
from bci_assist.values.stimulus import Stimulus

MODEL_VERSION = 1
EAGERNESS_FACTOR = 1.5  # on a threshold's height above the background, at either end of the setting
REST = -1
REACTION_S = 0.5  # the start of a cue, before the eyes and the response have arrived
FEWEST_SEGMENTS = 8
FIT_FALSE_ALARMS = 0.01  # of the calibration's segments without the stimulus, for each frequency


class _Meter(Protocol):
    def __init__(self, info: StreamInfo, stimuli: Sequence[Stimulus]) -> None: ...

    def feed(self, chunk: Chunk) -> Iterable[tuple[float, Floats | None]]: ...


@dataclass(frozen=True, eq=False)
class Segments:
    """A decoder's measurements on the segments of a calibration, and what was looked at in each."""

    values: Floats  # (segment, stimulus, ...)
    looks: NDArray[np.int64]  # the index of the stimulus that the person looked at, or REST

    def looking_at(self, index: int) -> Floats:
        return np.compress(self.looks == index, self.values[:, index], axis=0)

    def ignoring(self, index: int) -> Floats:
        """Returns a stimulus's values while it was unattended. Looks elsewhere count, so no rest is needed."""
        return np.compress(self.looks != index, self.values[:, index], axis=0)


def threshold_model(stimuli: Sequence[Stimulus], thresholds: Floats) -> Model:
    frequencies = [float(stimulus.hz) for stimulus in stimuli]
    return {"version": MODEL_VERSION, "frequencies": frequencies, "thresholds": thresholds.tolist()}


def cued_segments(
    recordings: Sequence[Recording], stimuli: Sequence[Stimulus], seconds: float, meter: type[_Meter]
) -> Segments:
    """Returns what a `meter` measures for every segment of `seconds` that lies within one cue."""
    values, looks = [], []
    for recording in recordings:
        cues = _cues(recording, stimuli, seconds)
        for t, value in meter(recording.info, stimuli).feed(Chunk(0, recording.samples)) if cues else ():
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
    return Segments(np.array(values), np.array(looks))


def _cues(recording: Recording, stimuli: Sequence[Stimulus], seconds: float) -> list[tuple[float, float, int]]:
    """Returns, for each cue, the first and last time at which a segment within it ends, and what was looked at."""
    cues = []
    for note in recording.annotations:
        looks = [i for i, stimulus in enumerate(stimuli) if stimulus.has_frequency(note.hz)]
        if looks or note.kind == "rest":
            first = note.onset + seconds + min(REACTION_S, max(note.duration - seconds - REACTION_S, 0.0))
            cues.append((first, note.end, looks[0] if looks else REST))
    return cues


def stored_thresholds(setup: SsvepSetup) -> list[float | None]:
    """Returns the model's threshold for each stimulus, or None where it has none."""
    model = setup.model or {"frequencies": (), "thresholds": ()}
    known = list(zip(model["frequencies"], map(float, model["thresholds"]), strict=True))
    return [next((value for hz, value in known if stimulus.has_frequency(hz)), None) for stimulus in setup.stimuli]


def calibrated_thresholds(setup: SsvepSetup, defaults: Floats) -> Floats:
    """Returns each stimulus's stored threshold, or else its default, adjusted for the eagerness."""
    chosen = defaults
    if setup.model:
        with checked_model(setup.model, MODEL_VERSION):
            stored = stored_thresholds(setup)
        chosen = np.array([default if own is None else own for own, default in zip(stored, defaults, strict=True)])
    thresholds: Floats = 1 + (chosen - 1) * EAGERNESS_FACTOR ** (1 - 2 * setup.eagerness)
    return thresholds


def threshold_estimate(t: float, scores: Floats, thresholds: Floats) -> SsvepEstimate:
    """Makes an estimate from scores that are about 1 on noise. A score of 1 is no strength, the threshold half."""
    excess = np.maximum(scores - 1, 0) / np.maximum(thresholds - 1, 0.05)
    best = int(excess.argmax())
    detected = tuple(bool(i == best and excess[i] > 1) for i in range(len(scores)))
    # Never quite 1, so that the strongest stimulus is still the one that stands out most.
    return SsvepEstimate(t, detected, tuple((excess**2 / (1 + excess**2)).tolist()))
