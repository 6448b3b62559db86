"""The commands that read recordings, and need no display."""
