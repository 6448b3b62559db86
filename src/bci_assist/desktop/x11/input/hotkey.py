"""Detects the global hotkey on X11. This runs in the daemon, because a key listener can crash beside Qt."""

from collections.abc import Callable
from typing import Any

from pynput import keyboard

from bci_assist.desktop.x11.input.listeners import end_listener, start_listener
from bci_assist.errors import UserError


class X11Hotkey:
    """Listens through pynput."""

    def __init__(self, pressed: Callable[[], None]) -> None:
        self._pressed = pressed
        self._combination: str | None = None
        self._listener: Any = None

    def use(self, combination: str) -> None:
        """Switches to a new combination. The old one stays until the new one works."""
        if combination == self._combination:
            return
        names = [name.strip().lower().strip("<>") for name in combination.split("+")]
        try:
            listener = keyboard.GlobalHotKeys({"+".join(n if len(n) == 1 else f"<{n}>" for n in names): self._pressed})
        except ValueError:
            raise UserError(
                f"Cannot read the hotkey {combination!r}. Set safety.hotkey like this: ctrl+alt+space"
            ) from None
        start_listener(listener)
        if self._listener:
            end_listener(self._listener)
        self._combination, self._listener = combination, listener
