"""The simulated person's body: eyes, lids and the EEG that follows from the light."""
