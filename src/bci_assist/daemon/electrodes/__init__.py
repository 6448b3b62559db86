"""Checks the electrodes of a live amplifier, inside the daemon or from outside it."""
