"""Plays the feedback tones and the call for help, and speaks text."""
