"""Holds the signal-check window. The set-up wizard shows its panel and its head map too."""
