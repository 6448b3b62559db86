"""Fits the decoders to annotated recordings, scores them, and advises on the result."""
