"""Decodes the Cyton's 33-byte packets: 0xA0, a counter, eight 24-bit samples, six spare bytes and 0xC0 to 0xCF."""

import math

import numpy as np
from numpy.typing import NDArray

from bci_assist.values.eeg import Floats

PACKETS_PER_S = 250
UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)  # at the gain of 24 that a reset selects
SIZE, HEADER, FOOTER = 33, 0xA0, 0xC0
# Samples can look like a header and a footer, so after any fault this many packets in a row must agree.
SYNC_PACKETS = 3
SPLICE_COUNTS = 1 << 15  # half the error of a sample with another one's top byte
# After a silence, a counter that has gone no further than this shows a delay, not a loss of a second or two.
DELAYED_STEP = 8
SLOWEST_CLOCK = 0.03


class PacketFinder:
    """Finds packets in the bytes. They have no checksum, so one is whole if the next begins where it should."""

    def __init__(self) -> None:
        self.unread = b""
        self._last = b""  # the previous packet, while the stream is in sync

    def feed(self, data: bytes) -> tuple[Floats, NDArray[np.int64]]:
        """Returns each whole packet's eight channels in µV, and its counter."""
        data, at, whole = self.unread + data, 0, bytearray()
        while at + (run := SIZE * (1 if self._last else SYNC_PACKETS)) + 2 <= len(data):
            if all(_is_whole(data, start) for start in range(at, at + run, SIZE)) or self._precedes_a_loss(data, at):
                whole += data[at : at + run]
                at += run
                self._last = data[at - SIZE : at]
            else:
                self._last = b""
                if (at := data.find(HEADER, at + 1)) < 0:
                    at = len(data)
        self.unread = data[at:]
        counts, counters = _unpack(bytes(whole))
        return counts.astype(np.float64) * UV_PER_COUNT, counters

    def _precedes_a_loss(self, data: bytes, at: int) -> bool:
        """Whether this packet is whole although the next was lost. Two halves spliced look alike, but may jump."""
        if not self._last or not _is_framed(data, at):
            return False
        counts, (before, counter) = _unpack(self._last + data[at : at + SIZE])
        return bool(0 < (counter - before) % 256 <= DELAYED_STEP and np.ptp(counts, axis=0).max() < SPLICE_COUNTS)


def _is_framed(data: bytes, at: int) -> bool:
    return data[at] == HEADER == data[at + SIZE] and data[at + SIZE - 1] & 0xF0 == FOOTER


def _is_whole(data: bytes, at: int) -> bool:
    return _is_framed(data, at) and data[at + SIZE + 1] == (data[at + 1] + 1) % 256


def _unpack(data: bytes) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    packets = np.frombuffer(data, np.uint8).reshape(-1, SIZE).astype(np.int64)
    counts = packets[:, 2:26].reshape(-1, 8, 3) @ (1 << 16, 1 << 8, 1)
    return (counts ^ 1 << 23) - (1 << 23), packets[:, 1]


class CounterUnwrapper:
    """Unwraps the 8-bit counter. It wraps in about a second, so the arrival times give the wraps in a gap."""

    def __init__(self) -> None:
        self._last: int | None = None
        self._origin, self._arrived = math.inf, 0.0  # when packet 0 would have come without delay

    def count(self, counters: NDArray[np.int64], arrival: float) -> NDArray[np.int64]:
        if not len(counters):
            return counters
        last = int(counters[0]) - 1 if self._last is None else self._last
        steps = (np.diff(counters, prepend=last) - 1) % 256 + 1
        numbers: NDArray[np.int64] = last + steps.cumsum()
        if len(gaps := np.flatnonzero(steps > DELAYED_STEP)) and self._last is not None:
            behind = (arrival - self._origin) * PACKETS_PER_S - numbers[-1]
            numbers[gaps[-1] :] += 256 * max(0, math.floor(behind / 256 + 0.25))
        self._last = int(numbers[-1])
        drifted = self._origin + SLOWEST_CLOCK * (arrival - self._arrived)
        self._origin, self._arrived = min(drifted, arrival - self._last / PACKETS_PER_S), arrival
        return numbers


class DaisyPairs:
    """Joins each odd packet (the Cyton's channels) to the next (the Daisy's). Half a pair counts as lost."""

    def __init__(self) -> None:
        self._samples, self._numbers = np.empty((0, 8)), np.empty(0, np.int64)

    def feed(self, samples: Floats, numbers: NDArray[np.int64]) -> tuple[Floats, NDArray[np.int64]]:
        samples, numbers = np.vstack([self._samples, samples]), np.r_[self._numbers, numbers]
        self._samples, self._numbers = samples[-1:], numbers[-1:]
        odd = np.flatnonzero((numbers[:-1] % 2 == 1) & (np.diff(numbers) == 1))
        return np.hstack([samples[odd], samples[odd + 1]]), numbers[odd] // 2
