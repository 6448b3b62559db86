"""Runs the checks of `bci-assist doctor`. A finding with a remedy is a note, and a fatal one is a problem."""
