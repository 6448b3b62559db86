"""Keeps profiles as files: their folders, versions, locks and exports."""
