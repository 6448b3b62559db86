"""Records what happens while the daemon runs: exposure to flicker, the EEG, and LSL markers."""
