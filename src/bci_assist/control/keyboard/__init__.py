"""Implements the on-screen keyboard. `screen.py` shows the keys, and `composer.py` acts on them."""
