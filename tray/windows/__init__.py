"""Holds the carer's windows. Each has a `make(profile)`, which `opening.py` calls."""
