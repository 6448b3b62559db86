"""Runs the simulated person in real time, in front of a real screen."""
