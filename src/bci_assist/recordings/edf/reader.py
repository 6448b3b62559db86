"""Reads EDF, EDF+ and BDF files."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.channels import Channel, ChannelGroups, group_channels
from bci_assist.recordings.edf.file import EdfFile
from bci_assist.recordings.errors import cut_short, guarded, no_eeg, no_samples
from bci_assist.recordings.markers import TriggerChannel
from bci_assist.recordings.recording import Breaks, OpenRecording, assemble, check_size
from bci_assist.signals.roles import has_role
from bci_assist.values.eeg import Annotation, Floats, Recording, StreamInfo, microvolts_in

log = logging.getLogger(__name__)

_SLOWEST_EOG = 50.0  # any slower, and a blink is lost between two samples


def open_edf(path: Path, *, every_channel: bool = False) -> OpenRecording:
    file = EdfFile(path)
    signals = file.signals
    channels = [Channel(signal.label, signal.physical_dimension) for signal in signals]
    groups = ChannelGroups(list(range(len(signals))), [], [], []) if every_channel else group_channels(channels)
    leading = [i for i in groups.eeg if has_role(signals[i].label)] or groups.eeg or groups.eog
    if not leading:
        raise no_eeg(path, ", ".join(signal.label for signal in signals))
    per_record = max(signals[i].samples_per_data_record for i in leading)
    rate = float(max(signals[i].sampling_frequency for i in leading))
    kept = groups._replace(
        eeg=[i for i in groups.eeg if signals[i].sampling_frequency == rate],
        eog=[i for i in groups.eog if signals[i].sampling_frequency >= min(rate, _SLOWEST_EOG)],
        spare=[i for i in groups.spare if signals[i].sampling_frequency == rate],
    )
    if not (samples := file.records * per_record):
        raise no_samples(path)
    check_size(path, len(kept.eeg), rate, samples / rate)
    starts, notes = file.notes()
    breaks = _breaks(path, starts, per_record, rate) if file.variant.endswith("+D") else Breaks()

    warnings = ([] if file.is_whole else [cut_short(samples / rate)]) + kept.unit_warnings(channels)
    if unscaled := [signals[i].label for i in kept.used if not _has_scale(signals[i])]:
        warnings.append(f"Its header gives no scale for {', '.join(unscaled)}; taking the stored numbers as they are.")
    if left_out := [signals[i].label for i in groups.eeg + groups.eog if i not in kept.used]:
        warnings.append(f"Left out, as their rate is not {rate:g} Hz: {', '.join(left_out)}.")
    for row, code in _markers(file, groups.triggers, per_record):
        notes.append(Annotation(breaks.position(row) / rate, 0.0, code))
    name = ("BDF" if file.is_bdf else "EDF") + ("+" if file.variant[3:4] == "+" else "")
    info = StreamInfo(rate, kept.labels(channels), file.simulated)
    pieces = partial(_pieces, file, kept.used, per_record)
    return assemble(name, info, len(kept.eeg), samples, pieces, breaks, notes, warnings)


def read_edf(path: Path, *, annotations: bool = False) -> Recording:
    """Loads a file that bci-assist wrote, with every channel in order. Other files go through `open_recording`."""
    with guarded(path, "EDF"):
        opened = open_edf(path, every_channel=True)
        if opened.pauses:
            raise UserError(f"{path} has pauses in it. Export each unbroken stretch as a file of its own.")
        samples = np.concatenate([chunk.samples for chunk in opened.chunks()])
    for warning in opened.warnings:
        log.warning("%s: %s", path, warning)
    return Recording(opened.info, samples, opened.annotations if annotations else ())


def _pieces(file: EdfFile, used: Sequence[int], per_record: int) -> Iterator[Floats]:
    for signals in file.batches():
        yield np.column_stack([_microvolts(signals[i], per_record) for i in used])


def _has_scale(signal: Any) -> bool:
    return bool(signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max)


def _microvolts(signal: Any, per_record: int) -> Floats:
    values: Floats = signal.data * microvolts_in(signal.physical_dimension)
    own = signal.samples_per_data_record
    if own != per_record:  # EOG at a rate of its own: take the latest sample, never a future one
        values = values[np.arange(len(values) // own * per_record) * own // per_record]
    return values


def _breaks(path: Path, starts: Sequence[float | None], per_record: int, rate: float) -> Breaks:
    missing, shift = [], 0
    for record, start in enumerate(starts):
        if start is None or starts[0] is None:
            continue
        late = (start - starts[0]) * rate - record * per_record - shift
        if late < -max(per_record / 2, 0.1 * rate):
            raise UserError(f"{path} is damaged: its time runs backwards at {start:g} s. Export the recording again.")
        if late > max(1.5, 0.002 * rate):  # less is rounding in the stamps
            missing.append((record * per_record, round(late)))
            shift += round(late)
    return Breaks(missing)


def _markers(file: EdfFile, triggers: Sequence[int], per_record: int) -> list[tuple[int, str]]:
    # A slower one cannot time a trial, and in sleep recordings it is a noisy analogue line.
    channels = {i: TriggerChannel() for i in triggers if file.signals[i].samples_per_data_record >= per_record}
    for signals in file.batches() if channels else ():
        for i, channel in channels.items():
            # BioSemi keeps the amplifier's state in the upper bits, under a scale that means nothing.
            is_status = file.is_bdf and signals[i].label.lower() == "status"
            channel.feed(signals[i].digital & 0xFFFF if is_status else np.round(signals[i].data))
    return [
        (row * per_record // file.signals[i].samples_per_data_record, code)
        for i, channel in channels.items()
        for row, code in channel.found
    ]
