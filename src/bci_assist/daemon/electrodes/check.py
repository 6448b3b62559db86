"""Rates the signal of each electrode over the last few seconds."""

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bci_assist.control.loss_monitor import Contact
from bci_assist.errors import UserError
from bci_assist.profiles.settings import ChannelSettings
from bci_assist.signals.electrodes import SWING_UV, ElectrodeQuality, judge_electrodes
from bci_assist.signals.positions import is_unused, known_position, with_positions
from bci_assist.signals.roles import assign_roles, find_channels
from bci_assist.values.eeg import Chunk, StreamInfo

KEPT_S = 3.0
# More of them would add to the time that a check takes, and little to what it says.
CHANNELS_PER_ROLE = 4


class SignalCheck:
    """Keeps the latest samples, and reports each channel's quality. `info` has the amplifier's own labels."""

    def __init__(self, info: StreamInfo, channels: ChannelSettings) -> None:
        self._info = info
        self._places = describe_channels(info.labels, channels)
        self._length = max(1, round(KEPT_S * info.rate))
        self._chunks: deque[Chunk] = deque()
        self._seen_calm: set[int] = set()

    def feed(self, chunk: Chunk) -> None:
        if self._chunks and chunk.start != self._chunks[-1].end:
            self._chunks.clear()  # the step across a gap would look like noise
        self._chunks.append(chunk)
        while self._chunks[0].end <= chunk.end - self._length:
            self._chunks.popleft()

    def clear(self) -> None:
        """Forgets the samples. Once the signal has stopped, they say nothing about the electrodes."""
        self._chunks.clear()

    def contact(self) -> Contact:
        """Says whether the electrodes in use touch the skin. A loose one need not be flat: it may swing wildly."""
        blink, ssvep = (
            [index for index, place in enumerate(self._places) if place["role"] == role][:CHANNELS_PER_ROLE]
            for role in ("blink", "ssvep")
        )
        touching = set()
        for index, verdict in zip(blink + ssvep, self._judge(blink + ssvep), strict=True):
            if verdict.quality not in ("waiting", "flat", "railed") and verdict.rms_uv <= SWING_UV:
                self._seen_calm.add(index)
            # A channel that has always swung that far is not in true µV.
            swings = verdict.rms_uv > SWING_UV and index in self._seen_calm
            if verdict.quality not in ("flat", "railed") and not swings:
                touching.add(index)
        if not touching:
            return Contact.NONE
        return Contact.GOOD if not blink or touching.intersection(blink) else Contact.NONE_BY_THE_EYES

    def _judge(self, channels: Sequence[int]) -> list[ElectrodeQuality]:
        samples = np.concatenate([np.empty((0, len(self._places))), *(chunk.samples for chunk in self._chunks)])
        return judge_electrodes(samples[-self._length :, list(channels)], self._info.rate)

    def report(self) -> dict[str, Any]:
        verdicts = self._judge(range(len(self._places)))
        channels = [
            {
                **place,
                "quality": verdict.quality,
                "advice": verdict.advice,
                "rms_uv": float(f"{verdict.rms_uv:.3g}"),
                "hum_uv": float(f"{verdict.hum_uv:.3g}"),
            }
            for place, verdict in zip(self._places, verdicts, strict=True)
        ]
        return {"rate_hz": self._info.rate, "channels": channels}


def describe_channels(labels: Sequence[str], channels: ChannelSettings) -> list[dict[str, str]]:
    """Returns each channel's label, position and role. It skips wrong settings, since it helps to correct them."""
    if len(channels.positions) == len(labels):
        placed = with_positions(StreamInfo(0.0, tuple(labels)), channels.positions).labels
        positions = ["" if is_unused(position) else position.strip() for position in channels.positions]
    else:
        placed, positions = tuple(labels), [known_position(label) for label in labels]
    roles: dict[int, str] = {}
    with suppress(UserError):
        found = assign_roles(placed, _present(placed, channels.ssvep), _present(placed, channels.blink))
        roles = dict.fromkeys(found.blink, "blink") | dict.fromkeys(found.ssvep, "ssvep")
    return [{"label": label, "position": positions[i], "role": roles.get(i, "")} for i, label in enumerate(labels)]


def _present(labels: Sequence[str], names: Sequence[str]) -> list[str]:
    present = []
    for name in names:
        with suppress(UserError):
            find_channels(labels, [name])
            present.append(name)
    return present
