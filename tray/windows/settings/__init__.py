"""Holds the settings window, which is built from the descriptions of the settings."""
