"""Detects the global hotkey on X11. This runs in the daemon, because a key listener can crash beside Qt."""

from collections.abc import Callable
from typing import Any

from pynput import keyboard

from bci_assist.desktop.common.keyboard import hotkey_names, invalid_hotkey
from bci_assist.desktop.x11.input.listeners import end_listener, start_listener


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
        names = hotkey_names(combination)
        try:
            listener = keyboard.GlobalHotKeys({"+".join(n if len(n) == 1 else f"<{n}>" for n in names): self._pressed})
        except ValueError:
            raise invalid_hotkey(combination) from None
        start_listener(listener)
        if self._listener:
            end_listener(self._listener)
        self._combination, self._listener = combination, listener
