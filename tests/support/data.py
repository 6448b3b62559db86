"""Recordings for tests: the real ones beside the checkout, and small synthetic ones."""

import os
from pathlib import Path

import edfio
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("BCI_ASSIST_TEST_DATA") or ROOT.parent / "shared/data").resolve()
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason=f"no real recordings in {DATA}: set BCI_ASSIST_TEST_DATA")


def noise_with_looks(rate, seconds, channels, looks=(), amplitude=6.0, seed=0):
    """White noise of 5 µV, with a sinusoid for each (begin, end, hz)."""
    random = np.random.default_rng(seed)
    t = np.arange(round(rate * seconds)) / rate
    samples = random.normal(0, 5, (len(t), channels))
    for begin, end, hz in looks:
        wave = amplitude * ((t >= begin) & (t < end)) * np.sin(2 * np.pi * hz * t)
        samples += np.outer(wave, np.linspace(1, 0.1, channels) ** 4)
    return samples


def write_edf(path, recording, unit="uV"):
    signals = [
        edfio.EdfSignal(
            column[: int(recording.seconds) * round(recording.info.rate)],
            recording.info.rate,
            label=label,
            physical_dimension=unit,
        )
        for column, label in zip(recording.samples.T, recording.info.labels, strict=True)
    ]
    notes = [edfio.EdfAnnotation(round(n.onset, 3), n.duration, n.text) for n in recording.annotations]
    edfio.Edf(signals, annotations=notes).write(path)
    return path
