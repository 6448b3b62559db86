"""Holds the Qt widgets and helpers that several windows share."""
