"""Reading FIF, the format of MNE."""
