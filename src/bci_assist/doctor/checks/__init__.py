"""Holds the checks, by topic. Each is a generator of findings."""
