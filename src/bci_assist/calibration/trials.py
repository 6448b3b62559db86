"""Checks that recordings can be calibrated from, and splits their trials into folds for cross-validation."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bci_assist.errors import UserError
from bci_assist.signals.roles import find_channels, site
from bci_assist.values.cues import CUE_SHOWN
from bci_assist.values.eeg import Annotation, Recording
from bci_assist.values.stimulus import Stimulus, is_same_frequency, periodic_stimuli

FOLDS = 3
FEWEST_LOOKS = 2
LEAST_LOOKING_S = 6.0
LONGEST_REST_S = 10.0

NamedRecording = tuple[str, Recording]


def same_montage(first: Sequence[str], second: Sequence[str]) -> bool:
    return sorted(map(site, first)) == sorted(map(site, second))


def aligned(recordings: Sequence[NamedRecording]) -> list[Recording]:
    """Returns the recordings with their channels in one order. Different montages or rates raise `UserError`."""
    first_name, first = recordings[0]
    for name, recording in recordings[1:]:
        if not same_montage(first.info.labels, recording.info.labels) or recording.info.rate != first.info.rate:
            raise UserError(
                f"The montages differ: {first_name} has {_describe(first)}, but {name} has {_describe(recording)}. "
                "Calibrate from recordings made with the same electrodes and rate."
            )
    return [recording.pick(find_channels(recording.info.labels, first.info.labels)) for _, recording in recordings]


def with_live_trials(recording: Recording) -> Recording:
    """Returns the recording without the annotations that lie outside the signal, or over a dead one."""
    kept = []
    for note in recording.annotations:
        begin, end = max(0.0, note.onset), min(note.end, recording.seconds)
        span = recording.samples[round(begin * recording.info.rate) : max(0, round(end * recording.info.rate))]
        if note.kind == CUE_SHOWN or (len(span) and np.ptp(span, axis=0).any()):
            kept.append(Annotation(begin, end - begin, note.text))
    return replace(recording, annotations=tuple(kept))


def annotated_stimuli(recordings: Sequence[Recording]) -> tuple[Stimulus, ...]:
    """Returns the stimuli that the `look` annotations name, or raises `UserError` if there are too few looks."""
    looks = [note for recording in recordings for note in recording.annotations if note.kind == "look"]
    if unreadable := [note.text for note in looks if not note.hz or not math.isfinite(note.hz)]:
        raise UserError(f"Cannot read the annotation {unreadable[0]!r}. Write a look like this: look 13")
    frequencies = tuple(sorted({note.hz for note in looks if note.hz}))
    for hz in frequencies:
        durations = [note.duration for note in looks if note.hz and is_same_frequency(note.hz, hz)]
        if len(durations) < FEWEST_LOOKS or sum(durations) < LEAST_LOOKING_S:
            raise UserError(
                f"There is too little data at {hz:g} Hz: {len(durations)} usable looks, {sum(durations):.0f} s in all. "
                f"Record at least {FEWEST_LOOKS} looks and {LEAST_LOOKING_S:g} s at each frequency; 8 of 5 s is better."
            )
    if len(frequencies) < 2:
        found = f"only at {frequencies[0]:g} Hz" if frequencies else "only where the signal is flat"
        raise UserError(f"A class is missing: there are looks {found}. Record looks at two or more frequencies.")
    return periodic_stimuli(frequencies)


def folds(recordings: Sequence[Recording]) -> Iterator[tuple[list[Recording], list[list[Annotation]]]]:
    """Yields the recordings without one fold's annotations, and those annotations. A trial is never split."""
    assigned: Counter[tuple[str, float | None]] = Counter()
    numbered = []
    for recording in recordings:
        row = []
        for note in (piece for whole in recording.annotations for piece in _pieces(whole)):
            row.append((assigned[note.kind, note.hz] % FOLDS, note))
            assigned[note.kind, note.hz] += 1
        numbered.append(row)
    for fold in range(FOLDS):
        training = [
            replace(recording, annotations=tuple(note for number, note in row if number != fold))
            for recording, row in zip(recordings, numbered, strict=True)
        ]
        yield training, [[note for number, note in row if number == fold] for row in numbered]


def _pieces(note: Annotation) -> list[Annotation]:
    """Splits a long rest, which would otherwise leave either the fit or the test with none."""
    count = math.ceil(note.duration / LONGEST_REST_S) if note.kind == "rest" else 1
    return [Annotation(note.onset + i * note.duration / count, note.duration / count, note.text) for i in range(count)]


def _describe(recording: Recording) -> str:
    return f"{', '.join(recording.info.labels)} at {recording.info.rate:g} Hz"
