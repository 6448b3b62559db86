"""Fits and scores the SSVEP decoders, and chooses a person's frequencies."""
