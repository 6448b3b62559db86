"""How long after a cue this person blinks."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.profiles.calibration import BlinkCalibration, ReactionCalibration
from bci_assist.values.cues import CUE_SHOWN
from bci_assist.values.eeg import Recording

ANSWERS_S = (0.1, 1.2)
FEWEST = 8
LEAST_JITTER_S = 0.03
_MAD_TO_SIGMA = 1.4826


def measure_reaction(recordings: Sequence[Recording], blinks: BlinkCalibration) -> ReactionCalibration | None:
    """By medians, since some ordinary blinks fall among the answers."""
    plan, delays = DecodingPlan((), blink_channels=blinks.channels, blink_model=blinks.model), list[float]()
    for recording in recordings:
        cues = [note.onset for note in recording.annotations if note.kind == CUE_SHOWN]
        onsets = [event["onset"] for event in decode_recording(recording, plan)] if cues else []
        for cue in cues:
            delays += [onset - cue for onset in onsets if ANSWERS_S[0] <= onset - cue <= ANSWERS_S[1]][:1]
    if len(delays) < FEWEST:
        return None
    mean = float(np.median(delays))
    jitter = _MAD_TO_SIGMA * float(np.median(np.abs(np.array(delays) - mean)))
    return ReactionCalibration(mean_s=round(mean, 3), jitter_s=round(max(jitter, LEAST_JITTER_S), 3))
