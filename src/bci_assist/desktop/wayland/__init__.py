"""The Wayland backend: input goes through the desktop portals, and our own windows through XWayland."""
