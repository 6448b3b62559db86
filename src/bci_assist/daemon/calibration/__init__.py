"""Running a live calibration inside the daemon."""
