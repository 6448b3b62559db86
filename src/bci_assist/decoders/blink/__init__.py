"""Detects blinks, held blinks and long closures in EOG or frontal EEG."""

from bci_assist.decoders.blink.detector import BlinkDetector

__all__ = ["BlinkDetector"]
