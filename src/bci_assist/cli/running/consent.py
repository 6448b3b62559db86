"""Asks for consent in the terminal before anything flickers."""

import sys

from bci_assist.desktop.session import how_to_stop
from bci_assist.errors import UserError

WARNING = """\
This program shows flickering patches. Flicker can cause seizures in people with
photosensitive epilepsy, and headache or nausea in others. Do not go on if anyone
who can see the screen has had a seizure, or has been made unwell by flashing light."""


class ConsentNeeded(UserError):
    """The error for flicker that needs consent when there is no terminal to ask in."""

    def __init__(self, hotkey: str) -> None:
        self.hotkey = hotkey
        super().__init__(
            "Flicker can cause seizures in people with photosensitive epilepsy, so it needs consent. "
            "Run this in a terminal to be asked, or give consent with --accept-flicker."
        )


def obtain_consent(hotkey: str) -> None:
    """Asks, and raises `UserError` unless the answer is yes."""
    if not (sys.stdin and sys.stdin.isatty()):
        raise ConsentNeeded(hotkey)
    print(WARNING, how_to_stop(hotkey), sep="\n", file=sys.stderr)
    print("Show flicker? Type yes or no: ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise UserError("No consent was given, so nothing has flickered. Run it again and type yes to go on.")
