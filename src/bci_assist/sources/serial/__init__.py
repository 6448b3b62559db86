"""Boards on a serial port: the OpenBCI Cyton, and any that prints its samples as numbers."""
