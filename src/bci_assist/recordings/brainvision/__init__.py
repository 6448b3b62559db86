"""Reading BrainVision recordings."""
