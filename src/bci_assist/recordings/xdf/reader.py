"""XDF, which LabRecorder writes: streams of EEG, EOG and markers, each on a clock of its own."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.breaks import UNKNOWN_LENGTH, Breaks
from bci_assist.recordings.guard import cut_short, no_eeg, no_samples
from bci_assist.recordings.markers import TriggerChannel
from bci_assist.recordings.opened import OpenRecording, check_size
from bci_assist.recordings.xdf.file import XdfFile
from bci_assist.recordings.xdf.signal import Follower, Signal
from bci_assist.recordings.xdf.streams import electrode_streams, is_markers, merit
from bci_assist.recordings.xdf.timestamps import StampWatcher
from bci_assist.values.eeg import Annotation, Chunk, Floats, StreamInfo

_RATE_TOLERANCE = 0.01
_NO_VALUES = np.empty(0)


def open_xdf(path: Path, given_rate: float | None = None) -> OpenRecording:
    file = XdfFile(path)
    kinds = electrode_streams(file.streams)
    if not kinds:
        raise no_eeg(path, ", ".join(f"the stream {stream.name}" for stream in file.streams.values()))
    main = max(kinds, key=lambda number: merit(file.streams[number], kinds[number]))
    stream = file.streams[main]
    if not stream.samples:
        raise no_samples(path)
    if not (rate := stream.rate or given_rate):
        raise UserError(f"{path} states no sample rate for {stream.name}. Give it with --rate, such as --rate 250.")
    check_size(path, len(kinds[main].eeg), rate, stream.samples / rate)
    others = [number for number in kinds if number != main and file.streams[number].samples]
    eyes = [number for number in others if not kinds[number].eeg and file.streams[number].rate > 0]
    marking = [number for number, one in file.streams.items() if number not in kinds and is_markers(one)]

    watchers = {n: StampWatcher(file.streams[n].rate or rate, file.streams[n].samples) for n in (main, *eyes)}
    triggers = {column: TriggerChannel() for column in kinds[main].triggers}

    def thin_out(values: Any, stamps: Floats, header: Any, number: int) -> tuple[Any, Floats, Any]:
        if number == main:
            for column, trigger in triggers.items():
                trigger.feed(values[:, column])
        return (_NO_VALUES, watchers[number].feed(stamps), header) if number in watchers else (values, stamps, header)

    surveyed = file.ui_snapshot([*watchers, *marking], thin_out)
    if any(watcher.rows != file.streams[number].samples for number, watcher in watchers.items()):
        raise ValueError("some of its samples cannot be read")
    signal, *eye_signals = (
        Signal(file, file.streams[number], kinds[number].used, *watcher.finish(surveyed[number]["time_stamps"]))
        for number, watcher in watchers.items()
    )
    breaks = Breaks(signal.missing)
    check_size(path, 0, rate, breaks.position(stream.samples) / rate)

    notes = [Annotation(breaks.position(row) / rate, 0.0, code) for one in triggers.values() for row, code in one.found]
    for number in marking:
        notes += _markers(surveyed[number], signal, breaks, rate)
    warnings = ([] if file.is_whole else [cut_short(stream.samples / rate)]) + kinds[main].unit_warnings(
        stream.channels
    )
    if unused := [file.streams[number].name for number in others if number not in eyes]:
        warnings.append(f"The EEG is from the stream {stream.name}. Left out: {', '.join(unused)}.")
    if any(count == 1 for _, count in signal.missing):
        warnings.append(UNKNOWN_LENGTH)
    seconds = signal.times[-1] - signal.times[0] - sum(count for _, count in signal.missing) / rate
    if not given_rate and seconds > 5 and abs((stamped := stream.samples / seconds) / rate - 1) > _RATE_TOLERANCE:
        warnings.append(f"It states {rate:g} Hz, but its stamps give {stamped:.1f}. If they are right, use --rate.")

    def pieces() -> Iterator[Floats]:
        followers = [Follower(one) for one in eye_signals]
        for chunk in Breaks().place(signal.pieces()):
            yield np.hstack([chunk.samples, *(one.at(_times(signal, chunk)) for one in followers)])

    labels = [label for number in watchers for label in kinds[number].labels(file.streams[number].channels)]
    return OpenRecording(
        "XDF",
        StreamInfo(rate, tuple(labels)),
        len(kinds[main].eeg),
        stream.samples,
        lambda: breaks.place(pieces()),
        tuple(notes),
        breaks.pauses(rate),
        tuple(warnings),
    )


def _markers(surveyed: Any, signal: Signal, breaks: Breaks, rate: float) -> list[Annotation]:
    stamps, codes = surveyed["time_stamps"], [values[0] for values in surveyed["time_series"]]
    positions = np.array([breaks.position(int(row)) for row in signal.rows])
    outside = stamps - np.clip(stamps, signal.times[0], signal.times[-1])
    onsets = np.interp(stamps, signal.times, positions / rate) + outside
    if codes and isinstance(codes[0], str):
        found = [(row, code.strip()) for row, code in enumerate(codes)]
    elif float(surveyed["info"]["nominal_srate"][0]):  # sampled like a trigger line
        (line := TriggerChannel()).feed(np.array(codes, dtype=float))
        found = line.found
    else:
        found = [(row, f"{code:.10g}") for row, code in enumerate(codes)]
    return [Annotation(float(onsets[row]), 0.0, code) for row, code in found if code and np.isfinite(onsets[row])]


def _times(signal: Signal, chunk: Chunk) -> Floats:
    return np.interp(np.arange(chunk.start, chunk.end), signal.rows, signal.times)
