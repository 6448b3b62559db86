"""Lab Streaming Layer as a source of EEG, and as an outlet for markers."""
