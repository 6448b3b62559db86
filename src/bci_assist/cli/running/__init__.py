"""The commands that start eye control, or that speak to it while it runs."""
