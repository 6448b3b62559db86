"""Sorts a file's channels into EEG, EOG, spare inputs and triggers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bci_assist.signals.positions import known_position
from bci_assist.signals.roles import has_role, site
from bci_assist.values.eeg import microvolts_in

UNICORN_POSITIONS = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")  # its programs label no channel
_TRIGGER = re.compile(r"(status|trig(ger)?s?|trg|sti|stim|markers?|events?( marker)?|mkidx)[\s_-]*\d*")
_OTHER = re.compile(
    r"marker|trigger|counter|stamp|annotation|interpol"
    r"|(?<![a-z])(e[mck]g|ekg|acc|gyr|magn|resp|temp(?!oral)|gsr|eda\b|erg\d|plet|ppg|sp[o0]2|sao2|osat|pulse|hr\b"
    r"|airflow|flow|snor|thor|abd|chin|leg\b|photic|batt|count|packet|sample|time|index|valid|sync|digital|dc\d|event"
    r"|[xyz]_?dir|[xyz]$)"
)
_CONTACT = re.compile(r"imped|quality|(?<![a-z])[ce]q(?![a-z])")
_SPARE = re.compile(r"(?<![a-z])(aux|analog)")
# This also matches µ in a wrong encoding.
_VOLTS = re.compile(r"(micro|milli|nano|[umn]|[^a-z0-9]{1,3}|\x83ê)?(v|volts?)")
_POWERS = {"0": 1e6, "-3": 1e3, "-6": 1.0, "-9": 1e-3}  # mne-lsl gives a power of ten, of volts
_UNSTATED = ("", "n/a", "na", "none", "unknown", "?", "-")
_COUNTS = re.compile(r"count|ad[cu]|lsb|^a\.?u\.?$|arbitrary|raw|bit|unit|normali")


class Channel(NamedTuple):
    """A channel as its file describes it."""

    label: str
    unit: str = ""
    kind: str = ""  # the type that the file states, if any

    @property
    def microvolts(self) -> float:
        return _POWERS.get(self.unit.strip(), microvolts_in(self.unit))

    @property
    def in_volts(self) -> bool:
        return self.unit.strip() in _POWERS or bool(_VOLTS.fullmatch(self.unit.strip().lower()))

    @property
    def has_unit(self) -> bool:
        return self.unit.strip().lower() not in _UNSTATED

    @property
    def is_placed(self) -> bool:
        return bool(known_position(self.label)) or has_role(self.label)


class ChannelGroups(NamedTuple):
    """The indices of a file's channels, by their use."""

    eeg: list[int]
    eog: list[int]
    spare: list[int]  # inputs that may have had an electrode on them: a Muse sees SSVEP only through its `Right AUX`
    triggers: list[int]

    @property
    def used(self) -> list[int]:
        return self.eeg + self.eog + self.spare

    def labels(self, channels: Sequence[Channel]) -> tuple[str, ...]:
        return tuple(_eye_label(channels[i].label) if i in self.eog else channels[i].label for i in self.used)

    def unit_warnings(self, channels: Sequence[Channel]) -> list[str]:
        odd = sorted({channels[i].unit for i in self.used if channels[i].has_unit and not channels[i].in_volts})
        return [f"Its values are in {', '.join(odd)}, not in volts; taking them as µV."] if odd else []


def group_channels(channels: Sequence[Channel]) -> ChannelGroups:
    """Groups channels by their labels, stated types and units. With no EEG or EOG, spare inputs count as EEG."""
    kinds = [_kind(channel) for channel in channels]
    any_volts = any(one.in_volts for one, kind in zip(channels, kinds, strict=True) if kind in ("eeg", "eog"))
    eeg, eog, spare = (
        [i for i, kind in enumerate(kinds) if kind == wanted and _unit_fits(channels[i], kind, any_volts)]
        for wanted in ("eeg", "eog", "spare")
    )
    triggers = [i for i, kind in enumerate(kinds) if kind == "trigger"]
    return ChannelGroups(eeg, eog, spare, triggers) if eeg or eog else ChannelGroups(spare, [], [], triggers)


def _kind(channel: Channel) -> str:
    label, stated = channel.label.strip().lower(), channel.kind.strip().lower()
    if _TRIGGER.fullmatch(label) or _TRIGGER.fullmatch(stated):
        return "trigger"
    if _CONTACT.search(label):
        return "other"
    if stated.endswith("eog") or "eog" in label or site(label) in ("loc", "roc"):
        return "eog"
    if channel.is_placed:
        return "eeg" if stated in ("", "eeg", "exg", "aux", "misc", "unknown", "signal", "data", "ref") else "other"
    if _OTHER.search(label) or stated not in ("", "eeg", "exg", "aux"):
        return "other"
    return "spare" if stated == "aux" or _SPARE.search(label) else "eeg"


def _unit_fits(channel: Channel, kind: str, any_volts: bool) -> bool:
    is_named = channel.is_placed or kind == "eog" or "eeg" in f"{channel.label} {channel.kind}".lower()
    if any_volts:
        return channel.in_volts or (is_named and not channel.has_unit)
    return is_named or channel.in_volts or not channel.has_unit or bool(_COUNTS.search(channel.unit.lower()))


def _eye_label(label: str) -> str:
    """Adds EOG to the label of a channel that only metadata marks as such, because roles are assigned by label."""
    return label if has_role(label) or "eog" in label.lower() else f"EOG {label}"
