"""Timed tasks for the simulated person, on the virtual clock."""
