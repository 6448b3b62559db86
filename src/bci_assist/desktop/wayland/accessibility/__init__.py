"""The keyboard focus and the controls on Wayland."""
