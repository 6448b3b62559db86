"""The profiles window."""
