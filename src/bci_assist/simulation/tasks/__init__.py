"""Times the simulated person on pointing and typing tasks, on the virtual clock."""
