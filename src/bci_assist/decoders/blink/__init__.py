"""Blinks, held blinks and long closures from EOG or frontal EEG."""

from bci_assist.decoders.blink.detector import BlinkDetector

__all__ = ["BlinkDetector"]
