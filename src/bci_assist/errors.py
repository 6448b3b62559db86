"""Defines the exception that the command line and the tray show without a traceback."""


class UserError(Exception):
    """An error that the user can fix. The message names the cause and the remedy, and is shown as it is."""
