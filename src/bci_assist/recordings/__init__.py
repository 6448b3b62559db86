"""Reading and writing EEG files. `reading.open_recording` opens one of any format."""
