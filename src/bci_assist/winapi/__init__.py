"""Thin wrappers of the Windows API. Each module loads on any system, so that tests can replace its functions."""
