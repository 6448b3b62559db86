"""The pointer, the keyboard and the hotkey on macOS."""
