"""Models the simulated person's body: the eyes, and the EEG that follows from the light."""
