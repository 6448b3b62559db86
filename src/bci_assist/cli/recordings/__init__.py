"""Implements the commands that read recordings, and need no display."""
