"""Judges whether the SSVEP channels can be trusted, from the signal alone: it needs no flicker and no calibration."""

from bci_assist.decoders.reliability.monitor import ReliabilityMonitor, Verdict

__all__ = ["ReliabilityMonitor", "Verdict"]
