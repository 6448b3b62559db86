"""The pointer, the keyboard and the hotkey on X11."""
