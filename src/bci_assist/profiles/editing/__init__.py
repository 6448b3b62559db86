"""Parses, describes, checks and changes settings as text."""
