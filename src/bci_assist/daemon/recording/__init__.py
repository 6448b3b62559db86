"""What the daemon writes down or announces while it runs: exposure, EEG and LSL markers."""
