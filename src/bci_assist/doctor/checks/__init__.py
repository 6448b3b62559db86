"""The checks themselves. Each is a generator of findings."""
