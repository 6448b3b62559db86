"""Tells a live electrode from a missing, flat or railed one."""

import numpy as np

from bci_assist.values.eeg import Chunk, Floats

CHECKS_PER_S = 10
WINDOW_CHECKS = 5
# Beyond any electrode offset, and just inside the ±187.5 mV at which the common ADS1299 converter saturates.
RAIL_UV = 187_000.0
# Far below any amplifier's noise, even if a stream in volts is taken for microvolts.
FLAT_UV = 1e-9
CLIPPED_SHARE = 0.3

Faults = tuple[str | None, ...]
_NAMES = (None, "flat", "railed", "not a number")


class HealthMonitor:
    """Checks each channel ten times a second. A fault clears after half a second of good signal."""

    def __init__(self, rate: float, channels: int) -> None:
        self._hop = round(rate / CHECKS_PER_S)
        self._kept = np.empty((0, channels))
        self._end = 0
        self._faults = np.zeros(channels, dtype=int)
        self._good_for = np.zeros(channels, dtype=int)

    def feed(self, chunk: Chunk) -> list[tuple[int, Faults]]:
        """Returns each change, as the index of the first sample that it applies to and every channel's fault."""
        joined = np.concatenate([self._kept if chunk.start == self._end else self._kept[:0], chunk.samples])
        window = self._hop * WINDOW_CHECKS
        self._kept, self._end = joined[-window:], chunk.end
        first = chunk.end - len(joined)
        changes = []
        for end in range((chunk.start // self._hop + 1) * self._hop, chunk.end + 1, self._hop):
            if end - first >= self._hop and self._update(joined[max(0, end - first - window) : end - first]):
                changes.append((end, tuple(_NAMES[fault] for fault in self._faults)))
        return changes

    def _update(self, window: Floats) -> bool:
        found = self._diagnose(window)
        if not found.any() and not self._faults.any():
            return False
        self._good_for = np.where(found, 0, self._good_for + 1)
        faults = np.where(self._good_for >= WINDOW_CHECKS, 0, np.where(found, found, self._faults))
        changed = bool((faults != self._faults).any())
        self._faults = faults
        return changed

    def _diagnose(self, window: Floats) -> np.typing.NDArray[np.int_]:
        latest = window[-self._hop :]
        found = np.zeros(window.shape[1], dtype=int)
        with np.errstate(invalid="ignore", over="ignore"):
            top, bottom = latest.max(axis=0), latest.min(axis=0)
            at_limits = ((window == window.max(axis=0)) | (window == window.min(axis=0))).sum(axis=0)
            flat = top - bottom < FLAT_UV
            if len(window) == self._hop * WINDOW_CHECKS:
                found[at_limits > CLIPPED_SHARE * len(window)] = 2
            found[flat] = 1
            found[np.maximum(top, -bottom) > RAIL_UV] = 2
            if not np.isfinite(top - bottom).all():
                found[np.isfinite(latest).mean(axis=0) < 0.5] = 3
        return found


class HoldLastValue:
    """Replaces what is no number, or no possible voltage, by the channel's last value: one NaN ruins a filter."""

    def __init__(self, channels: int) -> None:
        self._last = np.zeros(channels)

    def __call__(self, samples: Floats) -> Floats:
        possible = np.abs(samples) < 100 * RAIL_UV
        if not possible.all():
            rows = np.maximum.accumulate(np.where(possible, np.arange(1, len(samples) + 1)[:, np.newaxis], 0), axis=0)
            samples = np.take_along_axis(np.vstack([self._last, samples]), rows, axis=0)
        self._last = samples[-1]
        return samples
