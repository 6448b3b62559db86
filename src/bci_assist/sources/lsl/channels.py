"""Reads the labels and units of an LSL stream's channels, and supplies them for programs that state none."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from bci_assist.recordings.channels import UNICORN_POSITIONS
from bci_assist.signals.positions import known_position
from bci_assist.signals.roles import has_role, site
from bci_assist.sources.serial.cyton import CYTON
from bci_assist.values.eeg import Floats, StreamInfo, microvolts_in

# AUX, misc and EMG inputs stay: people plug an extra electrode into them.
_NOT_EEG = re.compile(
    r"(?<![a-z])(acc|gyr|magn|batter|count|packet|sample.?(n|ind|id)|index|trig|stim|sti\b|marker|event|status|valid"
    r"|time|interpolated|imped|quality|ppg|e[ck]g|resp|temp|gsr|eda\b)"
)
_POWERS_OF_TEN = {"-3": "mV", "-9": "nV"}  # as MNE-LSL states them

# EEG in µV never changes this little between samples, and no electrode's offset is this large in volts.
_STEP_IN_VOLTS, _LEVEL_IN_VOLTS = 1e-3, 1.0
_FIRST_SAMPLES = 4


@dataclass(frozen=True)
class ChannelDescription:
    """The electrodes among a stream's channels, and their scale."""

    info: StreamInfo
    columns: tuple[int, ...]  # the stream's column for each of `info.labels`
    microvolts: tuple[float, ...]  # µV per unit of each of those columns


def is_unicorn(stream: Any) -> bool:
    """Whether this is a Unicorn's stream: no labels, and eight electrodes before motion, battery and a counter."""
    named = re.search(r"unicorn|^un-\d", stream.name().lower()) and 8 <= stream.channel_count() <= 18
    return stream.nominal_srate() == 250 and bool(named or (stream.type(), stream.channel_count()) == ("Data", 17))


def read_channels(stream: Any) -> ChannelDescription:
    """Finds the electrodes in a stream's full description, as an inlet gives it."""
    channel = stream.desc().child("channels").child("channel")
    fields = []
    for _ in range(stream.channel_count()):
        label = (channel.child_value("label") or channel.child_value("name")).strip()
        fields.append((label, channel.child_value("type").lower(), _microvolts(channel)))
        channel = channel.next_sibling("channel")
    if not any(label for label, _, _ in fields) and (known := _vendors_labels(stream)):
        fields = [(label, kind, scale) for label, (_, kind, scale) in zip(known, fields, strict=False)]
    columns = [i for i, (label, kind, _) in enumerate(fields) if _is_electrode(label, kind)] or range(len(fields))
    labels = (_label(fields[i][0], fields[i][1] or stream.type().lower(), i + 1) for i in columns)
    info = StreamInfo(stream.nominal_srate(), tuple(labels))
    return ChannelDescription(info, tuple(columns), tuple(fields[i][2] for i in columns))


class UnitScaler:
    """Converts samples to µV. It detects volts by the values' size, as many programs state no unit or a wrong one."""

    def __init__(self, description: ChannelDescription) -> None:
        self._columns, self._stated = list(description.columns), np.array(description.microvolts)
        self._may_be_volts = self._stated == 1
        self._rate = round(description.info.rate)
        self._seen: list[Floats] = []
        self._due = _FIRST_SAMPLES
        self.in_volts = False

    def __call__(self, raw: Any) -> Floats:
        samples: Floats = raw[:, self._columns].astype(float)
        samples[~(np.abs(samples) < 1e30)] = np.nan
        self._seen.append(samples[:, self._may_be_volts])
        self._due -= len(samples)
        if self._due <= 0:
            self._detect_volts(np.vstack(self._seen))
            self._seen, self._due = [], self._rate
        scaled: Floats = samples * np.where(self._may_be_volts & self.in_volts, 1e6, self._stated)
        return scaled

    def _detect_volts(self, samples: Floats) -> None:
        samples = np.nan_to_num(samples)
        steps = np.median(np.abs(np.diff(samples, axis=0)), axis=0)
        if not (moving := steps > 0).any():
            return
        if np.median(np.abs(samples[:, moving])) > _LEVEL_IN_VOLTS:
            self.in_volts = False
        elif np.median(steps[moving]) < _STEP_IN_VOLTS:
            self.in_volts = True


def _vendors_labels(stream: Any) -> tuple[str, ...]:
    if is_unicorn(stream):
        return UNICORN_POSITIONS
    shape = stream.source_id(), stream.type().lower(), stream.channel_count(), stream.nominal_srate()
    return CYTON.labels if shape == ("openbcigui", "eeg", 8, 250) else ()


def _is_electrode(label: str, kind: str) -> bool:
    return not _NOT_EEG.search(kind) and bool(known_position(label) or not _NOT_EEG.search(label.lower()))


def _label(label: str, kind: str, number: int) -> str:
    """Returns a channel's label, with EOG added where needed, because roles are assigned by label."""
    if "eog" not in kind or "eog" in site(label) or has_role(label):
        return label or f"Ch{number}"
    return f"{kind.upper() if kind in ('heog', 'veog') else 'EOG'} {label or number}"


def _microvolts(channel: Any) -> float:
    unit = re.sub(r"[\s_()\[\]]|(?<=[a-zA-Z])-", "", channel.child_value("unit") or channel.child_value("units"))
    scale = microvolts_in(_POWERS_OF_TEN.get(unit, unit))
    with suppress(ValueError):  # Brain Products' programs give the size of a count when they send integers
        factor = float(channel.child_value("scaling_factor").replace(",", "."))
        scale *= factor if math.isfinite(factor) and factor > 0 else 1
    return scale
