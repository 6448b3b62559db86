"""FIF, the format of MNE."""

from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mne

from bci_assist.errors import UserError
from bci_assist.recordings.breaks import UNKNOWN_LENGTH, Breaks
from bci_assist.recordings.channels import Channel, sort_channels
from bci_assist.recordings.fif.tags import follow_parts, write_closed
from bci_assist.recordings.guard import cut_short, no_eeg
from bci_assist.recordings.mne_raw import raw_pieces, trigger_markers
from bci_assist.recordings.opened import OpenRecording, check_size
from bci_assist.recordings.scratch import Scratch
from bci_assist.values.eeg import Annotation, Floats, StreamInfo

_SKIP, _JOINS = "BAD_ACQ_SKIP", ("BAD boundary", "EDGE boundary")


def open_fif(path: Path) -> OpenRecording:
    (chain, *later), scratch, readable = follow_parts(path), None, path
    if any(part.open_blocks for part in later):
        raise UserError(f"A later part of {path} is cut short. Name each part by itself, with the others moved away.")
    if chain.open_blocks or (path.suffix != ".fif" and not later):  # MNE goes by the extension
        scratch = Scratch()
        write_closed(path, chain, readable := scratch.folder / "closed_raw.fif")
    raw = _open_raw(path, readable)
    rate, length = float(raw.info["sfreq"]), int(raw.n_times)
    types = raw.get_channel_types()
    channels = [Channel(name, kind=kind) for name, kind in zip(raw.ch_names, types, strict=True)]
    kinds = sort_channels(channels)
    check_size(path, len(kinds.eeg), rate, length / rate)
    if not kinds.used:
        raise no_eeg(path, f"channels of the types {', '.join(sorted(set(types)))}")

    notes = [
        Annotation(float(note["onset"] - raw.first_time), float(note["duration"]), str(note["description"]))
        for note in raw.annotations
    ]
    stretches, breaks = _stretches(notes, rate, length)
    joins = sorted({round(note.onset * rate) for note in notes if note.text in _JOINS})
    # Where the composite channel is there, the others are its bits.
    triggers = [i for i in kinds.triggers if raw.ch_names[i] in ("STI 014", "STI101")] or kinds.triggers
    notes += [Annotation(row / rate, 0.0, code) for row, code in trigger_markers(raw, triggers, length)]
    # A join of two recordings is a break of one sample.
    notes = [
        Annotation(note.onset + bisect_right(joins, round(note.onset * rate)) / rate, note.duration, note.text)
        for note in notes
        if note.text not in (_SKIP, *_JOINS)
    ]

    def pieces(_kept: Scratch | None = scratch) -> Iterator[Floats]:
        for begin, end in stretches:
            yield from (piece * 1e6 for piece in raw_pieces(raw, kinds.used, begin, end))

    samples = sum(end - begin for begin, end in stretches)
    warnings = [cut_short(samples / rate)] if chain.open_blocks else []
    if missing := [chain, *later][-1].next_part:
        warnings.append(f"It goes on in {missing}, which is not beside it; using the first {samples / rate:g} s.")
    if joins:
        warnings.append(UNKNOWN_LENGTH)
    return OpenRecording(
        "FIF",
        StreamInfo(rate, kinds.labels(channels)),
        len(kinds.eeg),
        samples,
        lambda: breaks.place(pieces()),
        tuple(notes),
        breaks.pauses(rate),
        tuple(warnings),
    )


def _open_raw(path: Path, readable: Path) -> Any:
    try:
        return mne.io.read_raw_fif(readable, allow_maxshield="yes", on_split_missing="ignore", verbose="critical")
    except ValueError as error:
        if "no raw data" in str(error).lower():
            raise UserError(f"{path} holds no continuous recording. Choose the raw file, not its epochs.") from None
        raise


def _stretches(notes: list[Annotation], rate: float, length: int) -> tuple[list[tuple[int, int]], Breaks]:
    """The rows that were recorded. MNE fills the time between them with zeros."""
    stretches, missing, begin, stored = [], [], 0, 0
    for note in notes:
        if note.text in (_SKIP, _JOINS[0]):
            end = max(begin, round(note.onset * rate))
            resumed = max(end, round(note.end * rate)) if note.text == _SKIP else end
            stretches.append((begin, end))
            stored += end - begin
            if resumed < length:
                missing.append((stored, resumed - end if note.text == _SKIP else 1))
            begin = resumed
    return [*stretches, (min(begin, length), length)], Breaks(missing)
