"""Prepares a recording for the decoders as a live signal is: short losses are bridged, and a high rate is reduced."""

import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.recording import OpenRecording, Pause
from bci_assist.signals.resampling import Decimator
from bci_assist.values.eeg import Annotation, Chunk, Floats, Recording, StreamInfo

log = logging.getLogger(__name__)

# As for a live source: a longer loss could hide a blink.
BRIDGED_S = 0.14
TRIALS = ("look", "rest", "blink", "hold", "gaze")
_NO_SIGNAL = ("bad_gap", "bad_padding")
_ROUNDING_S = 0.002
_MOST_LOADED = 2**28  # values, which is 2 GiB


def decodable_info(opened: OpenRecording) -> StreamInfo:
    return Decimator(opened.info).info


def decodable_chunks(opened: OpenRecording) -> Iterator[Chunk]:
    """Yields the samples with short losses interpolated, at the rate that `decodable_info` gives."""
    decimator, last, rate = Decimator(opened.info), None, opened.info.rate
    stops = {round(pause.onset * rate) for pause in _stops(opened)}
    for chunk in opened.chunks():
        if not len(chunk.samples):
            continue
        if last and 0 < (lost := chunk.start - last.end) <= BRIDGED_S * rate and last.end not in stops:
            with np.errstate(all="ignore"):
                line = np.linspace(last.samples[-1], chunk.samples[0], lost + 2)[1:-1]
            chunk = Chunk(last.end, np.concatenate([line, chunk.samples]))
        last = chunk
        if slower := decimator.feed(chunk):
            yield slower


def whole_trials(path: Path, opened: OpenRecording) -> tuple[Annotation, ...]:
    """Returns the annotations, without the trials that lack a signal for part of their time."""
    marked = (note for note in opened.annotations if note.kind in _NO_SIGNAL and note.duration > BRIDGED_S)
    holes = sorted([*_stops(opened), *(Pause(note.onset, note.duration) for note in marked)])
    begins = np.array([hole.onset for hole in holes])
    reach = np.maximum.accumulate([hole.onset + hole.seconds for hole in holes])

    def is_broken(note: Annotation) -> bool:
        before = np.searchsorted(begins, note.end - _ROUNDING_S)
        return note.kind in TRIALS and bool(before) and reach[before - 1] > note.onset + _ROUNDING_S

    kept = tuple(note for note in opened.annotations if not is_broken(note))
    if broken := len(opened.annotations) - len(kept):
        log.warning("%s: leaving out the trials that have a pause in them (%d).", path, broken)
    return kept


def load_recording(path: Path, opened: OpenRecording) -> Recording:
    """Reads it all into memory. A pause holds the last value, which decoders take for no signal, and has no trials."""
    info = decodable_info(opened)
    if opened.seconds * info.rate * len(info.labels) > _MOST_LOADED:
        raise UserError(f"{path} is too long to calibrate from. Export the part with the trials, or fewer channels.")
    parts: list[Floats] = []
    end = 0
    for chunk in decodable_chunks(opened):
        held = parts[-1][-1] if parts else chunk.samples[0]
        parts += [np.broadcast_to(held, (chunk.start - end, len(held))), chunk.samples]
        end = chunk.end
    return Recording(info, np.concatenate(parts), whole_trials(path, opened))


def _stops(opened: OpenRecording) -> list[Pause]:
    """Returns the pauses that are not bridged. A pause of one sample stands for one of unknown length."""
    rate = opened.info.rate
    return [pause for pause in opened.pauses if not 1 < round(pause.seconds * rate) <= BRIDGED_S * rate]
