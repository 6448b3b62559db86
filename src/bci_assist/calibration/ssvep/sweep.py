"""Chooses a person's best four frequencies from a frequency sweep."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import combinations, product

import numpy as np
from scipy import signal

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import SweepCalibration
from bci_assist.signals.mains import MAINS_HZ
from bci_assist.values.cues import CueKind
from bci_assist.values.eeg import Annotation, Floats, Recording
from bci_assist.values.geometry import DIRECTIONS
from bci_assist.values.stimulus import is_same_frequency

BUILD_UP_S = 0.3
SHORTEST_S = 1.0
HARMONICS = (1, 2, 3)
APART_HZ, HARMONICS_APART_HZ, FROM_ALPHA_HZ, FROM_MAINS_HZ = 0.7, 0.3, 0.8, 1.0
ALPHA_HZ = (7.0, 13.5)
ALPHA_STANDS_OUT = 2.5  # times the power that the 1/f slope would give there
CLOSING_S = 1.5
CONTENDERS = 16


def analyse_sweep(recordings: Sequence[Recording]) -> SweepCalibration:
    """Measures each frequency's response and the alpha peak, in recordings of the SSVEP channels alone."""
    rate = recordings[0].info.rate
    trials = [(note.number, span) for note, span in _spans(recordings, CueKind.SWEEP, BUILD_UP_S) if note.number]
    responses = {hz: _response_db(hz, trials, rate) for hz in sorted({hz for hz, _ in trials})}
    alpha = _alpha_peak([span for _, span in _spans(recordings, CueKind.EYES_CLOSED, CLOSING_S)], rate)
    return SweepCalibration(
        made=datetime.now(UTC).isoformat(timespec="seconds"),
        response_db=tuple((hz, round(db, 2)) for hz, db in responses.items()),
        alpha_hz=alpha,
        chosen=best_four(responses, alpha),
    )


def best_four(responses: Mapping[float, float], alpha_hz: float | None) -> tuple[float, ...]:
    """Returns the strongest four that do not clash. The weakest counts twice, as one dead direction spoils all."""
    clear = [hz for hz in responses if _clear_of_alpha_and_mains(hz, alpha_hz)]
    contenders = sorted(sorted(clear, key=responses.__getitem__)[-CONTENDERS:])
    fours = combinations(contenders, len(DIRECTIONS))
    sets = [four for four in fours if not any(map(frequencies_clash, combinations(four, 2)))]
    if not sets:
        raise UserError(
            "The sweep has no four frequencies that can be told apart. "
            "Check the electrodes at the back of the head, and run it again."
        )
    return max(sets, key=lambda four: sum(responses[hz] for hz in four) + min(responses[hz] for hz in four))


def frequencies_clash(pair: tuple[float, float]) -> bool:
    """Whether two frequencies, or their harmonics, are too close to be used together."""
    first, second = pair
    shared = any(abs(i * first - j * second) < HARMONICS_APART_HZ for i, j in product(HARMONICS, repeat=2))
    return shared or abs(first - second) < APART_HZ


def _clear_of_alpha_and_mains(hz: float, alpha_hz: float | None) -> bool:
    on_alpha = alpha_hz is not None and any(abs(i * hz - alpha_hz) < FROM_ALPHA_HZ for i in HARMONICS)
    return not on_alpha and all(abs(i * hz - mains) >= FROM_MAINS_HZ for i, mains in product(HARMONICS, MAINS_HZ))


def _spans(recordings: Sequence[Recording], ask: CueKind, skip_s: float) -> list[tuple[Annotation, Floats]]:
    found = []
    for recording in recordings:
        rate = recording.info.rate
        for note in recording.annotations:
            span = recording.samples[round((note.onset + skip_s) * rate) : round(note.end * rate)]
            if note.kind == ask and len(span) >= SHORTEST_S * rate and np.isfinite(span).all():
                found.append((note, signal.detrend(span, axis=0)))
    return found


def _response_db(hz: float, trials: Sequence[tuple[float, Floats]], rate: float) -> float:
    """Returns the response over that while other frequencies were shown, so that alpha and the 1/f slope cancel."""
    own = [_locked_power(span, hz, rate) for shown, span in trials if is_same_frequency(shown, hz)]
    others = [_locked_power(span, hz, rate) for shown, span in trials if not frequencies_clash((shown, hz))]
    return float(10 * (np.mean(np.log10(own)) - np.median(np.log10(others)))) if others else 0.0


def _locked_power(span: Floats, hz: float, rate: float) -> float:
    """Returns the power at this frequency and its double over all the rest, for the best mix of channels."""
    whitened = np.diff(span, axis=0)
    phases = 2 * np.pi * np.outer(np.arange(len(whitened)) / rate, [i * hz for i in (1, 2) if i * hz < rate / 2])
    waves = np.linalg.qr(np.hstack([np.sin(phases), np.cos(phases)]))[0]
    channels, sizes, _ = np.linalg.svd(whitened, full_matrices=False)
    live = channels[:, sizes > 1e-6 * sizes[0]]
    explained = float(np.linalg.norm(waves.T @ live, 2)) ** 2 if live.size else 0.0
    return max(explained, 1e-6) / max(1 - explained, 1e-6)


def _alpha_peak(spans: Sequence[Floats], rate: float) -> float | None:
    length = round(2 * rate)
    spectra = [signal.welch(s, rate, nperseg=length, nfft=5 * length, axis=0) for s in spans if len(s) >= length]
    if not spectra:
        return None
    hz, power = spectra[0][0], np.mean([np.median(power, axis=1) for _, power in spectra], axis=0) + 1e-30
    band = (ALPHA_HZ[0] <= hz) & (hz <= ALPHA_HZ[1])
    beside = (hz >= 3) & (hz <= 30) & ~band
    slope = np.polyfit(np.log(hz[beside]), np.log(power[beside]), 1)
    above = power[band] / np.exp(np.polyval(slope, np.log(hz[band])))
    return round(float(hz[band][above.argmax()]), 1) if above.max() >= ALPHA_STANDS_OUT else None
