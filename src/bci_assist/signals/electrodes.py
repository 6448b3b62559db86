"""Judges how well each electrode is fitted, and says what a carer can do about it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import signal

from bci_assist.signals.health import HealthMonitor, HoldLastValue
from bci_assist.signals.mains import MAINS_HZ
from bci_assist.values.eeg import Chunk, Floats

Quality = Literal["waiting", "good", "flat", "railed", "hum", "noisy"]

LEAST_S = 1.5
LOWEST_RATE = 64.0
FAULTY_SHARE = 0.25  # of the time
EEG_HZ = (2.0, 45.0)
FAST_HZ = (20.0, 45.0)  # above blinks and alpha
HUM_WIDTH_HZ = 2.0
# All are RMS. The decoders filter hum out, so its limit is where it betrays poor contact.
HUM_UV = 50.0
FAST_NOISE_UV = 15.0
SWING_UV = 500.0  # more than even a run of hard blinks
# A dead input still has the amplifier's own noise. Both must hold, since some streams are not in true µV.
DEAD_UV = 0.5
DEAD_SHARE = 0.02  # of the median channel

ADVICE: dict[Quality, str] = {
    "waiting": "Waiting for a few seconds of signal.",
    "good": "Good contact.",
    "flat": "No signal. Check that its lead is plugged in, and that the channel is switched on.",
    "railed": "It is not touching the skin. Part the hair, add gel or water, and press it on. "
    "If all are like this, check the reference and ground electrodes.",
    "hum": "It picks up hum from the mains. Press it on, add gel or water, and move power cables and chargers away. "
    "If all are like this, check the reference and ground electrodes.",
    "noisy": "The signal is noisy. Press it on, keep its lead still, and support the head so that the neck and jaw "
    "can relax.",
}
_TOO_SLOW = "This stream has too few samples a second to be EEG. Choose the amplifier's raw EEG stream."


@dataclass(frozen=True)
class ElectrodeQuality:
    """The verdict on one electrode, with its levels and the advice for a carer."""

    quality: Quality
    rms_uv: float  # of a typical second, from 2 to 45 Hz
    hum_uv: float  # RMS, at 50 or 60 Hz; 0 where the rate carries neither
    advice: str


def judge_electrodes(samples: Floats, rate: float) -> list[ElectrodeQuality]:
    """Judges each channel of (time, channel) µV by its typical second, not its worst."""
    channels = samples.shape[1]
    if rate < LOWEST_RATE or len(samples) < LEAST_S * rate:
        advice = _TOO_SLOW if rate < LOWEST_RATE else ADVICE["waiting"]
        return [ElectrodeQuality("waiting", 0.0, 0.0, advice)] * channels
    levels = np.array([_levels(column, rate) for column in HoldLastValue(channels)(samples).T]).reshape(channels, 3)
    dead = min(DEAD_UV, DEAD_SHARE * float(np.median(levels[:, 0]))) if channels else 0.0
    verdicts = []
    for (rms, fast, hum), fault in zip(levels.tolist(), _lasting_faults(samples, rate), strict=True):
        quality: Quality = "good"
        if fault or rms < dead:
            quality = fault or "flat"
        elif hum > HUM_UV:
            quality = "hum"
        elif fast > FAST_NOISE_UV or rms > SWING_UV:
            quality = "noisy"
        verdicts.append(ElectrodeQuality(quality, rms, hum, ADVICE[quality]))
    return verdicts


def _levels(column: Floats, rate: float) -> tuple[float, float, float]:
    """Returns the RMS of the EEG band, of its fast part, and of the hum."""
    length = round(rate)
    hz, _, density = signal.spectrogram(column, rate, "hann", length, length // 2, detrend="linear")
    power = density * hz[1]
    eeg = power[(hz >= EEG_HZ[0]) & (hz <= EEG_HZ[1])].sum(axis=0)
    fast = power[(hz >= FAST_HZ[0]) & (hz <= FAST_HZ[1])]
    # The median over the band, so that a response to the flicker is not noise. That of noise is ln 2 of its mean.
    broad = np.median(fast, axis=0) * len(fast) / np.log(2)
    hums = [power[np.abs(hz - mains) <= HUM_WIDTH_HZ].sum(axis=0) for mains in MAINS_HZ if mains < rate / 2]
    hum = max((np.median(each) for each in hums), default=0.0)
    return float(np.median(eeg) ** 0.5), float(np.median(broad) ** 0.5), float(hum**0.5)


def _lasting_faults(samples: Floats, rate: float) -> list[Quality | None]:
    """Finds faults by the decoders' own monitor, so that a channel that they refuse is never called good."""
    channels = samples.shape[1]
    changes = HealthMonitor(rate, channels).feed(Chunk(0, samples))
    faulty, railed = np.zeros(channels), np.zeros(channels)
    for (begin, faults), (end, _) in zip(changes, [*changes[1:], (len(samples), ())], strict=False):
        faulty += [(end - begin) * (fault is not None) for fault in faults]
        railed += [(end - begin) * (fault == "railed") for fault in faults]
    return [
        None if bad < FAULTY_SHARE * len(samples) else "railed" if 2 * at_rail > bad else "flat"
        for bad, at_rail in zip(faulty, railed, strict=True)
    ]
