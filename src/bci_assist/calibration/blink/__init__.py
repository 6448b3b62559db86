"""Fits and scores the blink detector, and measures the person's reaction time."""
