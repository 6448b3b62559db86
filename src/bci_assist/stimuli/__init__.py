"""Lays out the flickering targets, and holds the limits that keep flicker safe."""
