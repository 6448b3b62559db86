"""Summarises how well each electrode was fitted during a calibration."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np

from bci_assist.signals.electrodes import ElectrodeQuality, judge_electrodes
from bci_assist.values.eeg import Recording

STRETCH_S = 5.0
MOST_STRETCHES = 12
LASTING_SHARE = 0.25


def describe_electrodes(recordings: Sequence[Recording]) -> list[dict[str, Any]]:
    """Judges stretches that are spread over the trials, so that an electrode that came loose part way shows."""
    info = recordings[0].info
    starts = [(recording, round(note.onset * info.rate)) for recording in recordings for note in recording.annotations]
    spread = [starts[i] for i in np.unique(np.linspace(0, len(starts) - 1, MOST_STRETCHES).astype(int))]
    length = round(STRETCH_S * info.rate)
    judged = [judge_electrodes(recording.samples[start : start + length], info.rate) for recording, start in spread]
    by_channel = zip(*(verdicts for verdicts in judged if verdicts[0].quality != "waiting"), strict=True)
    return [{"label": label} | _overall(verdicts) for label, verdicts in zip(info.labels, by_channel, strict=False)]


def _overall(verdicts: Sequence[ElectrodeQuality]) -> dict[str, Any]:
    faults = Counter(verdict.quality for verdict in verdicts if verdict.quality != "good")
    return {
        "quality": faults.most_common(1)[0][0] if faults.total() >= LASTING_SHARE * len(verdicts) else "good",
        "good_pct": round(100 * (1 - faults.total() / len(verdicts))),
        "rms_uv": float(f"{median(verdict.rms_uv for verdict in verdicts):.3g}"),
        "hum_uv": float(f"{median(verdict.hum_uv for verdict in verdicts):.3g}"),
    }
