"""Fitting and scoring the blink detector, and measuring the person's reaction time."""
