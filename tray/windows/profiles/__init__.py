"""Holds the profiles window."""
