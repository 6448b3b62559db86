"""Runs a live calibration inside the daemon."""
