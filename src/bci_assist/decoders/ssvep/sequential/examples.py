"""One look's measured response."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Complexes
from bci_assist.decoders.ssvep.sequential.front_end import Evidence
from bci_assist.values.eeg import Floats


@dataclass(frozen=True, eq=False)
class LookExample:
    hz: float
    response: Complexes  # (harmonic, channel): amplitude and phase, in units of one step's usual noise
    steps: Floats  # (harmonic,): how many steps of usual noise the measurement is worth; 0 for an unusable line
    clocked: bool = False


def measure(evidence: Sequence[Evidence], stimulus: int, hz: float) -> LookExample:
    weighted = np.sum([step.weighted[stimulus] for step in evidence], axis=0)
    precision = np.sum([step.precision[stimulus] for step in evidence], axis=0)
    channels = weighted.shape[-1]
    steps = np.trace(precision, axis1=1, axis2=2) / channels
    # The ridge keeps a channel that was faulty for most of the look from magnifying its noise.
    ridge = np.eye(channels) * (0.05 * steps[:, None, None] + 1e-9)
    response = 1.05 * np.linalg.solve(precision + ridge, weighted[..., None])[..., 0]
    return LookExample(hz, response.astype(complex), steps, all(step.clocked for step in evidence))
