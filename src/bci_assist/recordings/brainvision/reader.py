"""Reads BrainVision recordings, which keep their header, samples and markers in three files."""

import os
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.brainvision.header import Marker, Sections, companion, fields, markers, read_sections
from bci_assist.recordings.channels import Channel, group_channels
from bci_assist.recordings.errors import cut_short, no_eeg, no_samples
from bci_assist.recordings.mne_raw import raw_pieces, trigger_markers
from bci_assist.recordings.recording import MOST_CHANNELS, UNKNOWN_LENGTH, Breaks, OpenRecording, assemble, check_size
from bci_assist.recordings.scratch import ScratchFolder
from bci_assist.values.eeg import Annotation, Floats, StreamInfo, microvolts_in

_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def open_brainvision(path: Path) -> OpenRecording:
    header = read_sections(path)
    common = header.get("common infos", {})
    if not (common.get("numberofchannels") and common.get("samplinginterval")):
        raise ValueError("it does not give the number of channels and the rate")
    count, rate = int(common["numberofchannels"]), 1e6 / float(common["samplinginterval"])
    check_size(path, 0 if 0 < count <= 4 * MOST_CHANNELS else count, rate, int(common.get("datapoints") or 0) / rate)
    described = [header.get("channel infos", {}).get(f"ch{number + 1}") for number in range(count)]
    if len(entries := [fields(entry, 4) for entry in described if entry is not None]) < count:
        raise ValueError(f"it describes {len(entries)} of its {count} channels")
    channels = [Channel(name, unit or "µV") for name, _, _, unit in entries]
    groups = group_channels(channels)
    if not groups.used:
        raise no_eeg(path, ", ".join(entry[0] for entry in entries))
    data = companion(path, common.get("datafile", ""), (".eeg", ".dat"))
    if not data:
        raise UserError(f"The samples of {path} are in {common.get('datafile')}, which is missing. Put it beside it.")
    marker_file = companion(path, common.get("markerfile", ""), (".vmrk",))
    marked = list(markers(marker_file)) if marker_file else []
    raw, samples, is_whole = _open_samples(path, data, header, max((marker.row for marker in marked), default=0))
    breaks, is_timed = _breaks([marker for marker in marked if 0 <= marker.row < samples], rate)
    check_size(path, len(groups.eeg), rate, breaks.position(samples) / rate)
    scales = np.array([float(resolution or 1) * microvolts_in(unit) for _, _, resolution, unit in entries])
    notes = [
        Annotation(breaks.position(row) / rate, rows / rate if rows > 1 else 0.0, " ".join((text or kind).split()))
        for kind, text, row, rows, _ in marked
        if kind.lower() != "new segment" and row <= samples
    ]
    for row, code in trigger_markers(raw, groups.triggers, samples):
        notes.append(Annotation(breaks.position(row) / rate, 0.0, code))

    warnings = ([] if is_timed else [UNKNOWN_LENGTH]) + groups.unit_warnings(channels)
    if not is_whole:
        warnings.append(cut_short(samples / rate))
    if common.get("markerfile") and not marker_file:
        warnings.append(f"Its marker file, {common['markerfile']}, is missing, so markers and pauses are unknown.")

    def pieces() -> Iterator[Floats]:
        return (piece * scales[groups.used] for piece in raw_pieces(raw, groups.used, 0, samples))

    info = StreamInfo(rate, groups.labels(channels))
    return assemble("BrainVision", info, len(groups.eeg), samples, pieces, breaks, notes, warnings)


def _open_samples(path: Path, data: Path, header: Sections, last_marked: int) -> tuple[Any, int, bool]:
    """Returns MNE's reader of the stored numbers, the count of whole samples, and whether the file is complete."""
    common, binary = header["common infos"], header.get("binary infos", {})
    is_text, form = common.get("dataformat", "").upper() == "ASCII", binary.get("binaryformat", "").upper()
    count = int(common["numberofchannels"])
    order, size = common.get("dataorientation", "MULTIPLEXED").upper(), data.stat().st_size
    if (
        common.get("datatype", "TIMEDOMAIN").upper() != "TIMEDOMAIN"
        or binary.get("usebigendianorder", "").upper() == "YES"
        or (order != "MULTIPLEXED" if is_text else form not in _BYTES)
    ):
        raise UserError(f"{path} stores its samples in a rare way. Export them as binary, multiplexed IEEE_FLOAT_32.")
    if size < count * _BYTES.get(form, 1):
        raise no_samples(path)
    # MNE gets a header without what it is known to fail on: repeated names, coordinates, the amplifier's comments.
    scratch = ScratchFolder()
    lines = [
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8",
        f"DataFile={data.absolute()}\nDataFormat={'ASCII' if is_text else 'BINARY'}\nDataOrientation={order}",
        f"NumberOfChannels={count}\nSamplingInterval=1000\n[Binary Infos]\nBinaryFormat={form}\n[ASCII Infos]",
        *(f"{key}={value}" for key, value in ({"skiplines": "0"} | header.get("ascii infos", {})).items()),
        "[Channel Infos]",
        *(f"Ch{number + 1}={number + 1},,1,V" for number in range(count)),
    ]
    (plain := scratch.folder / "plain.vhdr").write_text("\n".join(lines), encoding="utf-8")
    raw = mne.io.read_raw_brainvision(plain, verbose="critical")
    if is_text:
        with data.open("rb") as file:
            file.seek(-1, os.SEEK_END)
            is_whole = file.read() in b"\r\n"
    else:
        is_whole = not size % (count * _BYTES[form])
    samples = int(raw.n_times) - (is_text and not is_whole)
    is_whole = is_whole and max(last_marked, int(common.get("datapoints") or 0)) <= samples
    if order == "VECTORIZED" and not is_whole:
        raise UserError(
            f"{data} is cut short, and as it stores one channel after another, no moment is whole. Export it again."
        )
    return raw, samples, is_whole


def _breaks(marked: Sequence[Marker], rate: float) -> tuple[Breaks, bool]:
    """Returns the breaks between segments, and whether the length of every one is known."""
    first = Marker("", "", 0, 0, None)
    segments = {0: first} | {marker.row: marker for marker in marked if marker.kind.lower() == "new segment"}
    missing, is_timed = [], True
    for before, after in pairwise(segments[row] for row in sorted(segments)):
        apart = (after.date - before.date).total_seconds() if before.date and after.date else 0
        count = round(apart * rate) - (after.row - before.row)
        missing.append((after.row, max(1, count)))
        is_timed = is_timed and count > 0
    return Breaks(missing), is_timed
