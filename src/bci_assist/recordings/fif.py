"""Reads FIF, the format of MNE. MNE follows a file's chain of tags blindly, so the chain is checked first."""

import struct
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import mne
from mne.io.constants import FIFF

from bci_assist.errors import UserError
from bci_assist.recordings.channels import Channel, group_channels
from bci_assist.recordings.errors import cut_short, no_eeg
from bci_assist.recordings.mne_raw import raw_pieces, trigger_markers
from bci_assist.recordings.recording import UNKNOWN_LENGTH, Breaks, OpenRecording, assemble, check_size
from bci_assist.recordings.scratch import ScratchFolder
from bci_assist.values.eeg import Annotation, Floats, StreamInfo

_TAG = struct.Struct(">iiii")  # kind, type, size, next
_SKIP, _JOINS = "BAD_ACQ_SKIP", ("BAD boundary", "EDGE boundary")


class TagChain(NamedTuple):
    """What a walk through the tags of one file found."""

    end: int  # of the last whole tag
    open_blocks: list[bytes]
    pointer_at: int | None
    next_part: str  # the file in which a long recording goes on


def follow_parts(path: Path) -> list[TagChain]:
    """Returns the tag chain of each part of a split recording, as far as the parts exist."""
    chains: dict[Path, TagChain] = {}
    while path.resolve() not in chains:
        chains[path.resolve()] = chain = follow_tags(path)
        if not chain.next_part or not (path := path.parent / chain.next_part).is_file():
            return list(chains.values())
    raise ValueError(f"it goes on in {path.name}, which comes before it; the parts must keep their names")


def follow_tags(path: Path) -> TagChain:
    size, position, end, pointer_at = path.stat().st_size, 0, 0, None
    blocks: list[bytes] = []
    role, next_part = b"", ""
    with path.open("rb") as file:
        while position + _TAG.size <= size:
            file.seek(position)
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            after = position + _TAG.size + length
            if length < 0 or after > size:
                break
            if kind == FIFF.FIFF_BLOCK_START:
                blocks.append(file.read(4))
            elif kind == FIFF.FIFF_BLOCK_END and blocks:
                blocks.pop()
            elif kind == FIFF.FIFF_DIR_POINTER:
                pointer_at = position + _TAG.size
            elif kind == FIFF.FIFF_REF_ROLE:
                role = file.read(4)
            elif kind == FIFF.FIFF_REF_FILE_NAME and role == FIFF.FIFFV_ROLE_NEXT_FILE.to_bytes(4):
                next_part = file.read(min(length, 1024)).decode("latin-1")
            end = after
            if following == FIFF.FIFFV_NEXT_NONE:
                break
            if following != FIFF.FIFFV_NEXT_SEQ and following < after:
                raise ValueError("its tags lead in a circle")
            position = following or after
    return TagChain(end, blocks, pointer_at, next_part)


def write_closed(path: Path, chain: TagChain, target: Path) -> None:
    """Copies the file's whole tags to `target`, and closes the blocks that a crash left open."""
    with path.open("rb") as source, target.open("wb") as file:
        while piece := source.read(min(2**20, chain.end - file.tell())):
            file.write(piece)
        for block in reversed(chain.open_blocks):
            file.write(_TAG.pack(FIFF.FIFF_BLOCK_END, FIFF.FIFFT_INT, 4, FIFF.FIFFV_NEXT_SEQ) + block)
        file.write(_TAG.pack(FIFF.FIFF_NOP, 0, 0, FIFF.FIFFV_NEXT_NONE))
        if chain.pointer_at:  # the directory was at the end
            file.seek(chain.pointer_at)
            file.write(struct.pack(">i", -1))


def open_fif(path: Path) -> OpenRecording:
    (chain, *later), scratch, readable = follow_parts(path), None, path
    if any(part.open_blocks for part in later):
        raise UserError(f"A later part of {path} is cut short. Name each part by itself, with the others moved away.")
    if chain.open_blocks or (path.suffix != ".fif" and not later):  # MNE goes by the extension
        scratch = ScratchFolder()
        write_closed(path, chain, readable := scratch.folder / "closed_raw.fif")
    raw = _open_raw(path, readable)
    rate, length = float(raw.info["sfreq"]), int(raw.n_times)
    types = raw.get_channel_types()
    channels = [Channel(name, kind=kind) for name, kind in zip(raw.ch_names, types, strict=True)]
    groups = group_channels(channels)
    check_size(path, len(groups.eeg), rate, length / rate)
    if not groups.used:
        raise no_eeg(path, f"channels of the types {', '.join(sorted(set(types)))}")

    notes = [
        Annotation(float(note["onset"] - raw.first_time), float(note["duration"]), str(note["description"]))
        for note in raw.annotations
    ]
    stretches, breaks = _stretches(notes, rate, length)
    joins = sorted({round(note.onset * rate) for note in notes if note.text in _JOINS})
    # Where the composite channel is there, the others are its bits.
    triggers = [i for i in groups.triggers if raw.ch_names[i] in ("STI 014", "STI101")] or groups.triggers
    notes += [Annotation(row / rate, 0.0, code) for row, code in trigger_markers(raw, triggers, length)]
    # A join of two recordings is a break of one sample.
    notes = [
        Annotation(note.onset + bisect_right(joins, round(note.onset * rate)) / rate, note.duration, note.text)
        for note in notes
        if note.text not in (_SKIP, *_JOINS)
    ]

    def pieces(_kept: ScratchFolder | None = scratch) -> Iterator[Floats]:
        for begin, end in stretches:
            yield from (piece * 1e6 for piece in raw_pieces(raw, groups.used, begin, end))

    samples = sum(end - begin for begin, end in stretches)
    warnings = [cut_short(samples / rate)] if chain.open_blocks else []
    if missing := [chain, *later][-1].next_part:
        warnings.append(f"It goes on in {missing}, which is not beside it; using the first {samples / rate:g} s.")
    if joins:
        warnings.append(UNKNOWN_LENGTH)
    info = StreamInfo(rate, groups.labels(channels))
    return assemble("FIF", info, len(groups.eeg), samples, pieces, breaks, notes, warnings)


def _open_raw(path: Path, readable: Path) -> Any:
    try:
        return mne.io.read_raw_fif(readable, allow_maxshield="yes", on_split_missing="ignore", verbose="critical")
    except ValueError as error:
        if "no raw data" in str(error).lower():
            raise UserError(f"{path} holds no continuous recording. Choose the raw file, not its epochs.") from None
        raise


def _stretches(notes: list[Annotation], rate: float, length: int) -> tuple[list[tuple[int, int]], Breaks]:
    """Returns the ranges of rows that were recorded, and the breaks between them, which MNE fills with zeros."""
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
