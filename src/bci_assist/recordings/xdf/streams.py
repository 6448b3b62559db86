"""Which of an XDF file's streams hold electrodes, and which markers."""

from bci_assist.recordings.channels import Channel, Sorted, sort_channels
from bci_assist.recordings.markers import MOST_MARKERS
from bci_assist.recordings.xdf.file import Stream
from bci_assist.signals.roles import has_role

_ELECTRODES = ("eeg", "exg", "eog")
_VAGUE = ("", "signal", "signals", "data", "raw")
_MARKERS = ("marker", "markers", "event", "events", "trigger", "triggers", "stim")
# UnicornLSL names no channel. The rest of its 17 are motion, battery, a counter and a flag.
_UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")


def electrode_streams(streams: dict[int, Stream]) -> dict[int, Sorted]:
    """One that does not say what it is counts only if its labels do, or if there is no other."""
    numeric = {number: stream for number, stream in streams.items() if stream.form != "string"}
    for stream in numeric.values():
        _name_known_channels(stream)
    vague = [number for number, stream in numeric.items() if stream.kind in _VAGUE]
    likely = [number for number, stream in numeric.items() if any(kind in stream.kind for kind in _ELECTRODES)]
    likely += [number for number in vague if any(has_role(one.label) for one in numeric[number].channels)]
    found = {number: _sorted(numeric[number]) for number in likely or [n for n in vague if numeric[n].rate > 0]}
    return {number: kinds for number, kinds in found.items() if kinds.used}


def merit(stream: Stream, kinds: Sorted) -> tuple[bool, bool, bool, bool, int, int]:
    placed = any(has_role(stream.channels[i].label) for i in kinds.eeg)
    return bool(stream.samples), bool(kinds.eeg), stream.rate >= 100, placed, len(kinds.eeg), stream.samples


def is_markers(stream: Stream) -> bool:
    is_marking = stream.form == "string" or stream.kind in _MARKERS
    return is_marking and bool(stream.channels) and 0 < stream.samples <= 10 * MOST_MARKERS


def _name_known_channels(stream: Stream) -> None:
    is_unicorn = stream.name.lower().startswith(("un-", "unicorn")) and len(stream.channels) in (8, 17)
    if is_unicorn and stream.channels[0].label == "Ch1":
        stream.channels[:8] = [Channel(label) for label in _UNICORN]
        stream.channels[8:] = [one._replace(kind="other") for one in stream.channels[8:]]


def _sorted(stream: Stream) -> Sorted:
    found = sort_channels(stream.channels)
    return Sorted([], sorted(found.used), [], found.triggers) if stream.kind == "eog" else found
