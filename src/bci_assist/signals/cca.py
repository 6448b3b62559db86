"""Canonical correlation analysis (CCA) between EEG and sinusoids."""

import numpy as np

from bci_assist.values.eeg import Floats


def sinusoid_basis(hz: float, harmonics: int, rate: float, length: int) -> Floats:
    """Returns orthonormal columns that span the harmonics of `hz`. Those that the rate cannot carry are zeros."""
    multiples = [k * hz for k in range(1, harmonics + 1) if k == 1 or k * hz < 0.48 * rate]
    phases = 2 * np.pi * np.outer(np.arange(length) / rate, multiples)
    basis = np.zeros((length, 2 * harmonics))
    basis[:, : 2 * len(multiples)] = np.linalg.qr(np.hstack([np.sin(phases), np.cos(phases)]))[0]
    return basis


def squared_correlations(bands: Floats, bases: Floats) -> tuple[Floats, int]:
    """Returns the largest squared canonical correlation, as (band, frequency), and the number of independent channels.

    `bands` is (band, time, channel) with no DC; `bases` is (frequency, time, sinusoid).
    """
    powers, axes = np.linalg.eigh(bands.transpose(0, 2, 1) @ bands)
    # Flat and duplicated channels leave directions with no power, which must not be scaled up.
    real = powers > 1e-9 * powers[:, -1:]
    whitening = axes * np.where(real, 1 / np.sqrt(np.where(real, powers, 1)), 0)[:, np.newaxis, :]
    overlap = (bases.transpose(0, 2, 1)[np.newaxis] @ bands[:, np.newaxis]) @ whitening[:, np.newaxis]
    largest: Floats = np.linalg.eigvalsh(overlap @ overlap.transpose(0, 1, 3, 2))[..., -1]
    return largest, int(real[0].sum())
