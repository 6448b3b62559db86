"""The daemon's connections to the amplifier, the overlay and the LED frame. None can hold up the loop."""
