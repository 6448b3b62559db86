"""Finds the controls of Linux windows, and keeps the `UiSnapshot` of them up to date."""
