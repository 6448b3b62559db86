"""Holds the steps that build the installers."""
