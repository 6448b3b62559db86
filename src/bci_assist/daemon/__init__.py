"""Runs eye control. `loop.py` ticks 60 times a second, and `engine.py` joins the decoders, control and the desktop."""
