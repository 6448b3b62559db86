"""The windows, their controls and the keyboard focus on macOS."""
