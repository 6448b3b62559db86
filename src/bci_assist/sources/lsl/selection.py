"""Chooses this person's streams among the visible LSL streams. Another person's stream would move their pointer."""

import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import pylsl

from bci_assist.errors import UserError
from bci_assist.signals.electrodes import LOWEST_RATE
from bci_assist.sources.lsl.channels import is_unicorn
from bci_assist.sources.protocol import Device, SourceUnavailable

ROUND_S, SEARCH_S = 0.6, 1.5
# Programs name EEG in many ways or not at all, so only what is surely something else is left out.
_OTHER_KINDS = re.compile(r"marker|event|audio|video|gaze|mocap|acc|gyr|motion|ppg|batter|telemetr|imped|quality|fft")


@dataclass(frozen=True)
class LslStream:
    """A stream that a search has found."""

    name: str
    kind: str  # eeg, eog, other, or empty where it does not say
    source_id: str
    host: str
    rate: float  # 0 for text, and for an irregular rate
    handle: Any = None

    @classmethod
    def of(cls, handle: Any) -> Self:
        said = handle.type().strip().lower()
        kind = "eeg" if said == "eeg" or is_unicorn(handle) else "eog" if "eog" in said else ""
        text = handle.channel_format() == pylsl.cf_string
        kind = "other" if text or _OTHER_KINDS.search(said) else kind
        rate = 0.0 if text else handle.nominal_srate()
        return cls(handle.name(), kind, handle.source_id(), handle.hostname(), rate, handle)

    @property
    def addresses(self) -> tuple[str, ...]:
        return self.name, f"{self.name}@{self.source_id}", f"{self.name}@{self.host}"

    def address_among(self, streams: Sequence["LslStream"]) -> str | None:
        """Returns the shortest name that matches only this one of `streams`, if there is one."""
        others = {
            each for other in streams if other is not self and other.kind == self.kind for each in other.addresses
        }
        return next((each for each in self.addresses if each not in others and not each.endswith("@")), None)


@dataclass(frozen=True)
class StreamIdentity:
    """Recognises a stream after a loss. Its source_id may differ, as some programs invent one at each start."""

    stream: LslStream
    other_ids: frozenset[str]  # the source_ids of other streams of this name that were visible at the same time

    @classmethod
    def of(cls, stream: LslStream, seen: Sequence[LslStream], other_ids: frozenset[str] = frozenset()) -> Self:
        ids = {other.source_id for other in seen if other.name == stream.name} - {stream.source_id}
        return cls(replace(stream, handle=None), other_ids | ids)

    def find(self, seen: Sequence[LslStream]) -> LslStream | None:
        was = self.stream
        alike = [each for each in seen if (each.name, each.kind, each.host) == (was.name, was.kind, was.host)]
        alike = [each for each in alike if each.rate > 0 and each.source_id not in self.other_ids]
        found = [each for each in alike if each.source_id == was.source_id] or alike
        return found[0] if len(found) == 1 else None


def find_streams(seconds: float = ROUND_S) -> list[LslStream]:
    return sorted(map(LslStream.of, pylsl.resolve_streams(seconds)), key=lambda stream: stream.name)


def split_names(wanted: str, seen: Sequence[LslStream]) -> tuple[str, str | None]:
    """Splits `EEG+EOG` into the two names. The EOG's is None if it is to be found, and empty if none is wanted."""
    if "+" not in wanted or _called(wanted, seen):
        return wanted, None
    eeg, _, eog = wanted.rpartition("+")
    return eeg.strip(), eog.strip()


def by_name(name: str, seen: Sequence[LslStream], kind: str = "eeg") -> LslStream:
    """Returns the stream of that name, preferring `kind`: some programs give all of their streams one name."""
    if not (called := _called(name, seen)):
        raise _not_found(f"called {name}", seen)
    if not (steady := [each for each in called if each.rate > 0]):
        raise (SourceUnavailable if len(called) > 1 else UserError)(
            f"The LSL stream {name} carries markers, or has no steady rate. Name another with --source lsl:NAME."
        )
    best = [each for each in steady if each.kind == kind] or [each for each in steady if each.kind != "other"] or steady
    if len(best) > 1:
        raise _several(best)
    return best[0]


def default_stream(seen: Sequence[LslStream]) -> LslStream:
    """Returns the only amplifier's stream, or the only one on this computer. EOG alone will do for blinks."""
    found = _eeg(seen) or [each for each in seen if each.kind == "eog" and each.rate > 0]
    if not found:
        raise _not_found("of type EEG", seen)
    found = [each for each in found if each.host == socket.gethostname()] or found
    if not _one_amplifier(found):
        raise _several(found)
    return found[0]


def matching_eog(eeg: LslStream, seen: Sequence[LslStream]) -> LslStream | None:
    """Returns the EOG stream on the EEG's computer that shares its name or source_id, or can be nobody else's."""
    near = [each for each in seen if each.host == eeg.host and each is not eeg and each.rate > 0]
    eogs, others = [each for each in near if each.kind == "eog"], _eeg(near)
    related = [
        each
        for each in eogs
        if _share_name_or_id(each, eeg) and not any(_share_name_or_id(each, other) for other in others)
    ]
    found = related or (eogs if _one_amplifier([eeg, *others]) else [])
    return found[0] if len(found) == 1 else None


def _eeg(seen: Sequence[LslStream]) -> list[LslStream]:
    return [each for each in seen if each.kind == "eeg" and each.rate >= LOWEST_RATE]


def _share_name_or_id(one: LslStream, other: LslStream) -> bool:
    return one.name == other.name or bool(one.source_id and one.source_id == other.source_id)


def _one_amplifier(streams: Sequence[LslStream]) -> bool:
    """Whether these streams come from one amplifier. The OpenBCI GUI sends up to three for one board."""
    first = streams[0]
    views = all((each.source_id, each.host) == ("openbcigui", first.host) for each in streams)
    return len(streams) == 1 or (views and len({each.name for each in streams}) == len(streams))


def _called(name: str, seen: Sequence[LslStream]) -> list[LslStream]:
    exact = [each for each in seen if name in each.addresses]
    return exact or [
        each for each in seen if name.strip().lower() in (each.name.strip().lower(), each.source_id.lower())
    ]


def _not_found(wanted: str, seen: Sequence[LslStream]) -> SourceUnavailable:
    others = f" These are there: {', '.join(dict.fromkeys(each.name for each in seen))}." if seen else ""
    return SourceUnavailable(
        f"No LSL stream {wanted} was found.{others} Start the amplifier's LSL program, then name its stream "
        "with --source lsl:NAME. For a stream on another computer, set source.lsl_network in the profile."
    )


def _several(streams: Sequence[LslStream]) -> SourceUnavailable:
    specs = ", ".join(f"lsl:{each.address_among(streams) or each.name}" for each in streams)
    return SourceUnavailable(
        f"There are several LSL streams, and one may be another person's: {specs}. "
        "Choose one in set-up or with --source, or stop the others."
    )


def lsl_devices() -> list[Device]:
    """Lists the streams that could be an amplifier's, those of type EEG first. Call `configure_lsl` first."""
    streams = sorted(find_streams(SEARCH_S), key=lambda stream: stream.kind != "eeg")
    devices: dict[str, Device] = {}
    for stream in streams:
        if stream.kind == "other" or (stream.rate < LOWEST_RATE and not stream.kind):
            continue
        problem, address, count = "", stream.address_among(streams), stream.handle.channel_count()
        if stream.rate < LOWEST_RATE:
            problem = "It is too slow, or has no steady rate. Have the amplifier's program send its raw EEG."
        elif not address:
            problem = "Several streams have this name. Stop the others, or rename this one in its program."
        channels = f"{count}{' EOG' * (stream.kind == 'eog')} channel{'s' * (count != 1)}"
        description = f"{channels} at {stream.rate:g} Hz, by LSL from {stream.host}"
        name = address or stream.name
        devices.setdefault(name, Device(f"lsl:{name}", name, description, problem))
    return list(devices.values())
