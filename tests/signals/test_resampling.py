"""Changing a stream's sample rate."""

from bci_assist.signals.resampling import Decimator
from bci_assist.values.eeg import StreamInfo


def test_a_simulated_signal_stays_marked_as_one():
    assert Decimator(StreamInfo(4000.0, ("Oz",), simulated=True)).info == StreamInfo(2000.0, ("Oz",), simulated=True)
