"""Tones, the siren and speech."""
