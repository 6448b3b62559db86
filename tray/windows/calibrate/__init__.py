"""Holds the calibrate window. The set-up wizard shows its panel too."""
