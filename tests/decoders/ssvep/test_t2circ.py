"""The `t2circ` decoder's statistic, and its choice of channels."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep import t2circ
from bci_assist.decoders.ssvep.t2circ import CycleAnalysis
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli


def test_it_gives_what_the_papers_equations_give_at_the_papers_rate():
    epoch = np.random.default_rng(0).normal(size=1200) + 0.15 * np.sin(2 * np.pi * np.arange(1200) / 25)
    periods = (20, 25, 30, 35)
    p_values, locking = CycleAnalysis(300, 1200, [300 / period for period in periods])(epoch)
    for period, p, pli in zip(periods, p_values, locking, strict=True):
        n = 1200 // period
        bins = np.fft.fft(epoch[: n * period].reshape(n, period))[:, 1]
        t2 = (n - 1) * abs(bins.mean()) ** 2 / (abs(bins - bins.mean()) ** 2).sum()
        assert p == pytest.approx(stats.f.sf(n * t2, 2, 2 * n - 2))
        assert pli == pytest.approx(abs((bins / abs(bins)).mean()))


@settings(max_examples=8)
@example(rate=300, hz=8.57)
@example(rate=100, hz=21.0)
@given(rate=st.integers(100, 600), hz=st.floats(6, 30))
def test_false_alarms_on_white_noise_match_p(rate, hz):
    epochs = 4000
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(t2circ, "UPDATES_PER_S", 1 / 4)  # epochs that do not overlap are independent
        decoder = t2circ.T2Circ(SsvepSetup(StreamInfo(rate, ("Oz",)), periodic_stimuli((hz,))))
    readings = decoder.feed(Chunk(0, np.random.default_rng(rate).normal(size=(epochs * 4 * rate, 1))))
    low, high = stats.binom.interval(0.999, epochs, 0.01)
    assert low <= sum(reading.detected[0] for reading in readings) <= high


def test_it_reads_oz_against_po3_sixty_times_a_second_and_detects_two_stimuli_at_once():
    t = np.arange(2560) / 256
    wanted, common = np.sin(2 * np.pi * 10 * t) + np.sin(2 * np.pi * 12 * t), np.sin(2 * np.pi * 15 * t)
    samples = np.column_stack([common, 0 * t, wanted + common]) + np.random.default_rng(1).normal(size=(2560, 3))
    readings = t2circ.T2Circ(SsvepSetup(StreamInfo(256, ("PO3", "O1", "Oz")), periodic_stimuli((10, 12, 15)))).feed(
        Chunk(0, samples)
    )
    assert (readings[0].t, len(readings)) == (4.0, 6 * 60 + 1)
    assert readings[-1].detected == (True, True, False)
