"""The plans, recordings and scores of calibrations and tasks that are run in front of the screen."""
