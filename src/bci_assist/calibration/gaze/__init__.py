"""Fitting and scoring the estimators of gaze."""
