"""Fits and scores the gaze estimators."""
