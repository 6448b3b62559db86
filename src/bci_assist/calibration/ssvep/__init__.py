"""Fitting and scoring the SSVEP decoders, and choosing a person's frequencies."""
