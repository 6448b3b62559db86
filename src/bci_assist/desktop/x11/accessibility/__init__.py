"""The windows and the keyboard focus on X11. Their controls come from `desktop.atspi`."""
