"""Implements the commands that start eye control (the daemon), or that talk to it while it runs."""
