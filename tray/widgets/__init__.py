"""Qt widgets and helpers that several windows share."""
