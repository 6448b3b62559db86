"""Fits every SSVEP decoder to one person, and estimates how well the default one will do."""

import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pkgutil import resolve_name
from typing import Any

from bci_assist.calibration.details import describe_electrodes, describe_looks
from bci_assist.calibration.ssvep.scores import LookScores
from bci_assist.calibration.ssvep.window_lengths import accuracy_by_window, shortest_accurate
from bci_assist.calibration.trials import folds
from bci_assist.decoders.events import Event, decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.decoders.protocol import ModelFit
from bci_assist.decoders.ssvep.fbcca import WINDOW_S, fit_fbcca
from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.decoders.ssvep.sequential.model import fit_sequential
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import LookCalibration
from bci_assist.values.eeg import Annotation, Recording
from bci_assist.values.stimulus import Stimulus

log = logging.getLogger(__name__)

# Below this, two looks in three do nothing; above that, a quarter of all movement goes the wrong way.
USABLE_HIT_PCT = 35.0
USABLE_WRONG_PCT = 25.0
TOO_BRIEF = "brief"  # the right frequency was reported, but not for long enough to be a hit


def decoder_fits() -> dict[str, ModelFit]:
    """Imports the fit of each registered decoder that has one."""
    return {name: resolve_name(spec.fit) for name, spec in DECODERS.items() if spec.fit}


def calibrate_looks(
    recordings: Sequence[Recording], stimuli: tuple[Stimulus, ...], *, shortest_window: bool = False
) -> LookCalibration:
    """Fits every decoder. With `shortest_window`, `fbcca` shortens its window as far as it stays accurate."""
    models = {}
    for decoder, fit in decoder_fits().items():
        try:
            models[decoder] = dict(fit(recordings, stimuli))
        except UserError as error:
            if decoder == "default":
                raise
            log.warning("The %s decoder was left uncalibrated: %s", decoder, error)
    accuracies = accuracy_by_window(recordings, stimuli)
    window_s = shortest_accurate(accuracies)
    if shortest_window and window_s and window_s < WINDOW_S:
        with suppress(UserError):  # too few windows of that length to set thresholds by, so the usual one stays
            models["fbcca"] = dict(fit_fbcca(recordings, stimuli, window_s))
    details = {"electrodes": describe_electrodes(recordings), "windows": [list(row) for row in accuracies.items()]}
    quality, details["outcomes"] = _cross_validate(recordings, stimuli)
    return LookCalibration(
        made=datetime.now(UTC).isoformat(timespec="seconds"),
        channels=recordings[0].info.labels,
        rate_hz=recordings[0].info.rate,
        quality=quality | {"window_s": window_s},
        details=details | describe_looks(recordings, stimuli),
        frequencies=tuple(stimulus.hz for stimulus in stimuli),
        models=models,
    )


def _cross_validate(recordings: Sequence[Recording], stimuli: tuple[Stimulus, ...]) -> tuple[dict[str, Any], list[Any]]:
    """Returns the figures, and rows of the frequency looked at, an outcome, and how many looks had it."""
    scores, outcomes = LookScores(), Counter[tuple[float | None, float | str | None]]()
    for training, held_out in folds(recordings):
        model = fit_sequential(training, stimuli)
        plan = DecodingPlan(stimuli, ssvep_channels=recordings[0].info.labels, look_model=model)
        for recording, notes in zip(recordings, held_out, strict=True):
            if notes:
                events = list(decode_recording(recording, plan))
                scores.add(events, notes, recording.seconds)
                outcomes.update((note.hz, _outcome(events, note, recording.seconds)) for note in notes if note.hz)
    figures = scores.figures()
    usable = figures["hit_pct"] >= USABLE_HIT_PCT and figures["wrong_pct"] <= USABLE_WRONG_PCT
    confusion = [[meant, chosen, count] for (meant, chosen), count in scores.confusion.items()]
    quality = figures | {"usable": usable, "looks": len(scores.hits), "confusion": confusion}
    return quality, [[meant, outcome, count] for (meant, outcome), count in outcomes.items()]


def _outcome(events: Sequence[Event], look: Annotation, seconds: float) -> float | str | None:
    """Returns a look's own frequency if it was a hit; else the one that it was taken for, `TOO_BRIEF`, or None."""
    alone = LookScores()
    alone.add(events, [look], seconds)
    ((meant, chosen),) = alone.confusion
    return meant if alone.hits[0] else TOO_BRIEF if chosen == meant else chosen
