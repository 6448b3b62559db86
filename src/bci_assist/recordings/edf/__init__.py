"""Reading EDF, EDF+ and BDF files, and writing EDF+."""
