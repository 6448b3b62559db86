"""Binds the global hotkey on Wayland, if the desktop has the GlobalShortcuts portal."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing

from bci_assist.desktop.common.keyboard import hotkey_names, invalid_hotkey
from bci_assist.desktop.wayland.input.keymap import name_of
from bci_assist.desktop.wayland.portal.connection import DeclinedError, Portal, PortalError
from bci_assist.desktop.x11.input.keymap import keysym_of
from bci_assist.values.keys import NAMED_KEYS

_log = logging.getLogger(__name__)

_MODIFIERS = {"ctrl": "CTRL", "alt": "ALT", "shift": "SHIFT", "super": "LOGO", "cmd": "LOGO"}
_RETRY_S, _POLL_S = 5.0, 0.5


def trigger_of(combination: str) -> str:
    """Returns a key combination in the syntax of the XDG shortcuts specification."""
    *modifiers, key = (name.replace("_", "-") for name in hotkey_names(combination))
    modifiers = [name.removesuffix("-l").removesuffix("-r") for name in modifiers]
    known = len(key) == 1 or key in NAMED_KEYS or keysym_of(key)
    if not known or key in _MODIFIERS or not set(modifiers) <= set(_MODIFIERS):
        raise invalid_hotkey(combination)
    return "+".join([*(_MODIFIERS[name] for name in modifiers), name_of(key)])


class WaylandHotkey:
    """Listens through the portal. The desktop may ask the user once, and may assign other keys."""

    def __init__(self, pressed: Callable[[], None]) -> None:
        self.unbound = False  # it is known not to work
        self._pressed, self._trigger = pressed, ""
        self._replaced = threading.Event()

    def use(self, combination: str) -> None:
        if (trigger := trigger_of(combination)) != self._trigger:
            self.close()
            self._trigger, self._replaced = trigger, threading.Event()
            threading.Thread(target=self._work, args=(trigger, self._replaced), name="hotkey", daemon=True).start()

    def close(self) -> None:
        self._replaced.set()

    def _work(self, trigger: str, replaced: threading.Event) -> None:
        while not replaced.is_set():
            try:
                with closing(Portal(replaced)) as portal:
                    self._listen(portal, trigger, replaced)
                return
            except DeclinedError:
                self.unbound = True
                return
            except OSError as problem:
                _log.debug("No hotkey: %s", type(problem).__name__)
                replaced.wait(_RETRY_S)

    def _listen(self, portal: Portal, trigger: str, replaced: threading.Event) -> None:
        self.unbound = True
        if not portal.version("GlobalShortcuts"):
            return
        session = portal.open_session("GlobalShortcuts")
        # The desktop remembers the keys by this name, so other keys need another.
        name = f"stop-flicker-{trigger.lower().replace('+', '-')}"
        shortcut = name, {"description": ("s", "Stop the flicker"), "preferred_trigger": ("s", trigger)}
        try:
            bound = portal.request("GlobalShortcuts.BindShortcuts", "oa(sa{sv})s", session, [shortcut], "")
        except PortalError:  # GNOME reports a cancelled dialog so, and it must not reopen every few seconds
            return
        self.unbound = not bound.get("shortcuts")
        while not replaced.is_set():
            for member, _, body in portal.signals(_POLL_S):
                if member == "Activated" and body[:2] == (session, name):
                    self._pressed()
