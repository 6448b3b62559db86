"""Any board that BrainFlow supports, as a source of EEG."""
