"""Scripts what the simulated person does: following cues, steering, choosing and typing."""
