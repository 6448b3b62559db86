"""Stores each person's settings, calibration and keyboard layouts."""
