"""Summarises the spectra of a person's looks and rest, in a form small enough to keep for the report."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import signal

from bci_assist.decoders.ssvep.sequential.model import REACTION_SECONDS
from bci_assist.values.eeg import Floats, Recording
from bci_assist.values.stimulus import Stimulus

STEP_HZ = 0.25
LOWEST_HZ, USUAL_TOP_HZ = 3.0, 40.0
BESIDE_HZ = (0.75, 3.0)
SEGMENT_S, SHORTEST_S = 3.0, 1.0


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
