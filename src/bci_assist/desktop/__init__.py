"""Connects eye control to the operating system: its pointer, keyboard, accessibility tree, lock screen and sound."""
