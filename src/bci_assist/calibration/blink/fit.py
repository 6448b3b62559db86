"""Calibrates blinks: fits the detector, cross-validates it, and measures the person's reaction time."""

from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from bci_assist.calibration.blink.model_fit import fit_blinks
from bci_assist.calibration.blink.scores import BlinkScores
from bci_assist.calibration.details import GestureShapes, describe_electrodes
from bci_assist.calibration.trials import folds
from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import BlinkCalibration, ReactionCalibration
from bci_assist.values.cues import CUE_SHOWN
from bci_assist.values.eeg import Recording
from bci_assist.values.intents import GestureTimes

USABLE_RECALL_PCT = 70.0
USABLE_SHORT_AS_HOLD_PCT = 10.0

ANSWERS_S = (0.1, 1.2)
FEWEST_ANSWERS = 8
LEAST_JITTER_S = 0.03
_MAD_TO_SIGMA = 1.4826


def calibrate_blinks(recordings: Sequence[Recording], times: GestureTimes) -> BlinkCalibration:
    """Fits and cross-validates the detector on recordings that hold the blink channels alone."""
    info, model, scores = recordings[0].info, fit_blinks(recordings), BlinkScores()
    shapes = GestureShapes(info, model)
    for training, held_out in folds(recordings):
        try:
            fold_model = fit_blinks(training)
        except UserError:
            fold_model = None  # too few are left to fit, and the uncalibrated detector has seen none of them
        plan = DecodingPlan((), gestures=times, blink_channels=info.labels, blink_model=fold_model)
        for recording, notes in zip(recordings, held_out, strict=True):
            events = list(decode_recording(recording, plan))
            scores.add(events, notes, recording.seconds, cued=True)
            shapes.add(recording, events, notes)
    figures = scores.figures()
    found_pct = figures.get("hold_recall_pct", figures.get("recall_pct", 0.0))
    usable = found_pct >= USABLE_RECALL_PCT and figures.get("short_as_hold_pct", 0.0) <= USABLE_SHORT_AS_HOLD_PCT
    return BlinkCalibration(
        made=datetime.now(UTC).isoformat(timespec="seconds"),
        channels=info.labels,
        rate_hz=info.rate,
        quality=figures | {"usable": usable, "gestures": scores.confusion.total()},
        details={"electrodes": describe_electrodes(recordings)} | shapes.summary(),
        model=dict(model),
    )


def measure_reaction(recordings: Sequence[Recording], blinks: BlinkCalibration) -> ReactionCalibration | None:
    """Measures how long after a cue the person blinks. It uses medians, since some blinks answer no cue."""
    plan, delays = DecodingPlan((), blink_channels=blinks.channels, blink_model=blinks.model), list[float]()
    for recording in recordings:
        cues = [note.onset for note in recording.annotations if note.kind == CUE_SHOWN]
        onsets = [event["onset"] for event in decode_recording(recording, plan)] if cues else []
        for cue in cues:
            delays += [onset - cue for onset in onsets if ANSWERS_S[0] <= onset - cue <= ANSWERS_S[1]][:1]
    if len(delays) < FEWEST_ANSWERS:
        return None
    mean = float(np.median(delays))
    jitter = _MAD_TO_SIGMA * float(np.median(np.abs(np.array(delays) - mean)))
    return ReactionCalibration(mean_s=round(mean, 3), jitter_s=round(max(jitter, LEAST_JITTER_S), 3))
