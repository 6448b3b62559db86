"""Draws scenes over the desktop, in a process of its own. It decides nothing."""
