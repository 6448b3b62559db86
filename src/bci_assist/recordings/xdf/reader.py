"""Reads XDF, which LabRecorder writes: streams of EEG, EOG and markers, each on a clock of its own."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.channels import UNICORN_POSITIONS, Channel, ChannelGroups, group_channels
from bci_assist.recordings.errors import cut_short, no_eeg, no_samples
from bci_assist.recordings.markers import MOST_MARKERS, TriggerChannel
from bci_assist.recordings.recording import UNKNOWN_LENGTH, Breaks, OpenRecording, assemble, check_size
from bci_assist.recordings.xdf.file import XdfFile, XdfStream
from bci_assist.recordings.xdf.timestamps import StreamInterpolator, TimedStream, TimestampScanner
from bci_assist.signals.roles import has_role
from bci_assist.values.eeg import Annotation, Chunk, Floats, StreamInfo

_RATE_TOLERANCE = 0.01
_NO_VALUES = np.empty(0)
_ELECTRODES = ("eeg", "exg", "eog")
_VAGUE = ("", "signal", "signals", "data", "raw")
_MARKERS = ("marker", "markers", "event", "events", "trigger", "triggers", "stim")


def open_xdf(path: Path, given_rate: float | None = None) -> OpenRecording:
    file = XdfFile(path)
    groups = electrode_streams(file.streams)
    if not groups:
        raise no_eeg(path, ", ".join(f"the stream {stream.name}" for stream in file.streams.values()))
    main = max(groups, key=lambda number: stream_rank(file.streams[number], groups[number]))
    stream = file.streams[main]
    if not stream.samples:
        raise no_samples(path)
    if not (rate := stream.rate or given_rate):
        raise UserError(f"{path} states no sample rate for {stream.name}. Give it with --rate, such as --rate 250.")
    check_size(path, len(groups[main].eeg), rate, stream.samples / rate)
    others = [number for number in groups if number != main and file.streams[number].samples]
    eyes = [number for number in others if not groups[number].eeg and file.streams[number].rate > 0]
    marking = [number for number, one in file.streams.items() if number not in groups and is_markers(one)]

    scanners = {n: TimestampScanner(file.streams[n].rate or rate, file.streams[n].samples) for n in (main, *eyes)}
    triggers = {column: TriggerChannel() for column in groups[main].triggers}

    def thin_out(values: Any, stamps: Floats, header: Any, number: int) -> tuple[Any, Floats, Any]:
        if number == main:
            for column, trigger in triggers.items():
                trigger.feed(values[:, column])
        return (_NO_VALUES, scanners[number].feed(stamps), header) if number in scanners else (values, stamps, header)

    scanned = file.scan([*scanners, *marking], thin_out)
    if any(scanner.rows != file.streams[number].samples for number, scanner in scanners.items()):
        raise ValueError("some of its samples cannot be read")
    signal, *eye_signals = (
        TimedStream(file, file.streams[number], groups[number].used, *scanner.finish(scanned[number]["time_stamps"]))
        for number, scanner in scanners.items()
    )
    breaks = Breaks(signal.missing)
    check_size(path, 0, rate, breaks.position(stream.samples) / rate)

    notes = [Annotation(breaks.position(row) / rate, 0.0, code) for one in triggers.values() for row, code in one.found]
    for number in marking:
        notes += _markers(scanned[number], signal, breaks, rate)
    warnings = [] if file.is_whole else [cut_short(stream.samples / rate)]
    warnings += groups[main].unit_warnings(stream.channels)
    if unused := [file.streams[number].name for number in others if number not in eyes]:
        warnings.append(f"The EEG is from the stream {stream.name}. Left out: {', '.join(unused)}.")
    if any(count == 1 for _, count in signal.missing):
        warnings.append(UNKNOWN_LENGTH)
    seconds = signal.times[-1] - signal.times[0] - sum(count for _, count in signal.missing) / rate
    if not given_rate and seconds > 5 and abs((stamped := stream.samples / seconds) / rate - 1) > _RATE_TOLERANCE:
        warnings.append(f"It states {rate:g} Hz, but its stamps give {stamped:.1f}. If they are right, use --rate.")

    def pieces() -> Iterator[Floats]:
        interpolators = [StreamInterpolator(one) for one in eye_signals]
        for chunk in Breaks().place(signal.pieces()):
            yield np.hstack([chunk.samples, *(one.at(_times(signal, chunk)) for one in interpolators)])

    labels = [label for number in scanners for label in groups[number].labels(file.streams[number].channels)]
    info = StreamInfo(rate, tuple(labels))
    return assemble("XDF", info, len(groups[main].eeg), stream.samples, pieces, breaks, notes, warnings)


def _markers(scanned: Any, signal: TimedStream, breaks: Breaks, rate: float) -> list[Annotation]:
    stamps, codes = scanned["time_stamps"], [values[0] for values in scanned["time_series"]]
    positions = np.array([breaks.position(int(row)) for row in signal.rows])
    outside = stamps - np.clip(stamps, signal.times[0], signal.times[-1])
    onsets = np.interp(stamps, signal.times, positions / rate) + outside
    if codes and isinstance(codes[0], str):
        found = [(row, code.strip()) for row, code in enumerate(codes)]
    elif float(scanned["info"]["nominal_srate"][0]):  # sampled like a trigger line
        (line := TriggerChannel()).feed(np.array(codes, dtype=float))
        found = line.found
    else:
        found = [(row, f"{code:.10g}") for row, code in enumerate(codes)]
    return [Annotation(float(onsets[row]), 0.0, code) for row, code in found if code and np.isfinite(onsets[row])]


def _times(signal: TimedStream, chunk: Chunk) -> Floats:
    return np.interp(np.arange(chunk.start, chunk.end), signal.rows, signal.times)


def electrode_streams(streams: dict[int, XdfStream]) -> dict[int, ChannelGroups]:
    """Finds the EEG and EOG streams. One of no clear type counts only by its labels, or if there is no other."""
    numeric = {number: stream for number, stream in streams.items() if stream.form != "string"}
    for stream in numeric.values():
        _name_known_channels(stream)
    vague = [number for number, stream in numeric.items() if stream.kind in _VAGUE]
    likely = [number for number, stream in numeric.items() if any(kind in stream.kind for kind in _ELECTRODES)]
    likely += [number for number in vague if any(has_role(one.label) for one in numeric[number].channels)]
    found = {number: _groups(numeric[number]) for number in likely or [n for n in vague if numeric[n].rate > 0]}
    return {number: groups for number, groups in found.items() if groups.used}


def stream_rank(stream: XdfStream, groups: ChannelGroups) -> tuple[bool, bool, bool, bool, int, int]:
    """Returns a sort key that is highest for the stream that is most likely the main EEG."""
    placed = any(has_role(stream.channels[i].label) for i in groups.eeg)
    return bool(stream.samples), bool(groups.eeg), stream.rate >= 100, placed, len(groups.eeg), stream.samples


def is_markers(stream: XdfStream) -> bool:
    is_marking = stream.form == "string" or stream.kind in _MARKERS
    return is_marking and bool(stream.channels) and 0 < stream.samples <= 10 * MOST_MARKERS


def _name_known_channels(stream: XdfStream) -> None:
    """Labels a Unicorn's electrodes. The rest of its 17 channels are motion, battery, a counter and a flag."""
    is_unicorn = stream.name.lower().startswith(("un-", "unicorn")) and len(stream.channels) in (8, 17)
    if is_unicorn and stream.channels[0].label == "Ch1":
        stream.channels[:8] = [Channel(label) for label in UNICORN_POSITIONS]
        stream.channels[8:] = [one._replace(kind="other") for one in stream.channels[8:]]


def _groups(stream: XdfStream) -> ChannelGroups:
    found = group_channels(stream.channels)
    return ChannelGroups([], sorted(found.used), [], found.triggers) if stream.kind == "eog" else found
