"""Judges whether the SSVEP channels can be trusted, from the signal alone: it needs no flicker and no calibration."""
