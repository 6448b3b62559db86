"""Whether the person can reach their desktop just now."""

from typing import NamedTuple


class SessionState(NamedTuple):
    locked: bool = False  # whatever is typed may be a password
    shut_out: bool = False  # the overlay cannot be seen or no input arrives, so none is sent
    notice: str = ""  # a sentence for the screen and the status, with the remedy
    remarks: tuple[str, ...] = ()  # what can never work on this desktop: said at start-up and in the status
