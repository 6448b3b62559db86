"""Implements the commands that set up this computer and its profiles."""
