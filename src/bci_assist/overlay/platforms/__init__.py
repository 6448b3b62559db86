"""Adapts the overlay's window to each window system."""
