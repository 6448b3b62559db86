"""Summarises a calibration's electrodes, spectra and blink shapes, in a form small enough to keep for the report."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np
from scipy import signal
from scipy.ndimage import gaussian_filter1d

from bci_assist.calibration.blink.scores import GESTURES
from bci_assist.decoders.events import Event
from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep.sequential.model import REACTION_SECONDS
from bci_assist.signals.electrodes import ElectrodeQuality, judge_electrodes
from bci_assist.values.eeg import Annotation, Floats, Recording, StreamInfo
from bci_assist.values.stimulus import Stimulus

STRETCH_S = 5.0
MOST_STRETCHES = 12
LASTING_SHARE = 0.25

STEP_HZ = 0.25
LOWEST_HZ, USUAL_TOP_HZ = 3.0, 40.0
BESIDE_HZ = (0.75, 3.0)
SEGMENT_S, SHORTEST_S = 3.0, 1.0

TIMES_S = np.arange(-15, 91) / 50  # from when the lids begin to close
SMOOTHING_S = 0.012
KEPT_DURATIONS = 100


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


def describe_looks(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> dict[str, Any]:
    """Returns the spectra and responses of the channel that responds most, or nothing if the looks are too short."""
    info, frequencies = recordings[0].info, [stimulus.hz for stimulus in stimuli]
    hz = np.fft.rfftfreq(round(info.rate / STEP_HZ), 1 / info.rate)
    spectra = _spectra_db(recordings)
    if not all(shown in spectra for shown in frequencies):
        return {}

    def response_db(shown: float, harmonic: int) -> Floats:
        """Returns each channel's rise over the other spectra (cancels alpha) and nearby bins (cancels muscle)."""
        rise = spectra[shown] - np.median([spectrum for other, spectrum in spectra.items() if other != shown], axis=0)
        away = np.abs(hz - harmonic * shown)
        above: Floats = rise[away.argmin()] - np.median(rise[(away >= BESIDE_HZ[0]) & (away <= BESIDE_HZ[1])], axis=0)
        return above

    best = int(np.mean([response_db(shown, 1) for shown in frequencies], axis=0).argmax())
    top_hz = min(0.48 * info.rate, max(USUAL_TOP_HZ, 2 * max(frequencies) + 3))
    kept = (hz >= LOWEST_HZ) & (hz <= top_hz)
    return {
        "spectra": {
            "channel": info.labels[best],
            "hz": hz[kept].round(2).tolist(),
            "looks": [[shown, spectra[shown][kept, best].round(1).tolist()] for shown in frequencies],
            "rest": spectra[None][kept, best].round(1).tolist() if None in spectra else None,
        },
        "responses_db": [
            [shown, *(round(float(response_db(shown, k)[best]), 1) if k * shown < top_hz else None for k in (1, 2))]
            for shown in frequencies
        ],
    }


def _spectra_db(recordings: Sequence[Recording]) -> dict[float | None, Floats]:
    """Returns (bin, channel) spectra by frequency, with None for rest. Means are in dB, so no cough dominates."""
    rate = recordings[0].info.rate
    segments: dict[float | None, list[Floats]] = defaultdict(list)
    for recording in recordings:
        for note in (note for note in recording.annotations if note.hz or note.kind == "rest"):
            span = recording.samples[round((note.onset + REACTION_SECONDS) * rate) : round(note.end * rate)]
            if len(span) >= SHORTEST_S * rate and np.isfinite(span).all():
                length = min(len(span), round(SEGMENT_S * rate))
                _, _, power = signal.spectrogram(
                    span, rate, "hann", length, 2 * length // 3, round(rate / STEP_HZ), "linear", axis=0
                )
                segments[note.hz].append(10 * np.log10(power + 1e-30))
    return {shown: np.concatenate(found, axis=2).mean(axis=2) for shown, found in segments.items()}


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
