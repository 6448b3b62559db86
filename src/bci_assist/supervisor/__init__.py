"""Restarts the daemon and the tray when they crash or hang. It imports little, so that little can make it fail."""
