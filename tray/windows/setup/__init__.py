"""Holds the set-up wizard. `wizard.py` gives the order of its pages."""
