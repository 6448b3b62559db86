"""Implements the ways of moving the pointer, and clicking."""
