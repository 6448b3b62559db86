"""The pointer, the keyboard and the hotkey on Wayland."""
