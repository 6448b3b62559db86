"""Provides the tray icon and the carer's windows: clients of the daemon's socket, installed as `bci_assist_tray`."""
