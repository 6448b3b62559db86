"""Placing a device's samples on the stimulus clock, through its losses, delays and drift."""
