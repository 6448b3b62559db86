"""Summarises the usual shapes and lengths of a person's blinks, in a form small enough to keep for the report."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from bci_assist.calibration.blink.scores import GESTURES
from bci_assist.decoders.events import Event
from bci_assist.decoders.protocol import Model
from bci_assist.values.eeg import Annotation, Floats, Recording, StreamInfo

TIMES_S = np.arange(-15, 91) / 50  # from when the lids begin to close
SMOOTHING_S = 0.012
KEPT_DURATIONS = 100


class GestureShapes:
    """Collects each gesture's waveform, on the channel where the person's blinks are largest."""

    def __init__(self, info: StreamInfo, model: Model) -> None:
        step = np.median([example["step"] for example in model["examples"]], axis=0)
        self._channel = int(np.abs(step).argmax())
        self._sign = float(np.sign(step[self._channel]))
        self._info = info
        self._traces: dict[str, list[Floats]] = {kind: [] for kind in GESTURES}
        self._durations: dict[str, list[float]] = {kind: [] for kind in GESTURES}

    def add(self, recording: Recording, events: Sequence[Event], cues: Sequence[Annotation]) -> None:
        """Adds one recording. A gesture counts as what was asked for, whatever it was taken for."""
        smooth = gaussian_filter1d(recording.samples[:, self._channel], SMOOTHING_S * self._info.rate)
        times = np.arange(len(smooth)) / self._info.rate
        for cue in (cue for cue in cues if cue.kind in GESTURES):
            answers = [e for e in events if e["event"] in GESTURES and cue.onset <= e["onset"] < cue.end]
            if answer := max(answers, key=lambda event: event["duration"], default=None):
                trace = self._sign * np.interp(answer["onset"] + TIMES_S, times, smooth)
                if np.isfinite(trace).all():
                    self._traces[cue.kind].append(trace - np.median(trace[TIMES_S < 0]))
                    self._durations[cue.kind].append(round(answer["duration"], 2))

    def summary(self) -> dict[str, Any]:
        shapes = {
            kind: {
                "count": len(traces),
                "quartiles": [[float(f"{v:.3g}") for v in row] for row in np.percentile(traces, (25, 50, 75), axis=0)],
                "durations_s": self._durations[kind][-KEPT_DURATIONS:],
            }
            for kind, traces in self._traces.items()
            if traces
        }
        return {"channel": self._info.labels[self._channel], "times_s": TIMES_S.tolist(), "shapes": shapes}
