"""Connects the daemon to the amplifier, the overlay and the LED frame, in ways that cannot block the loop."""
