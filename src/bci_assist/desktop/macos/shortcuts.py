"""What a keyboard layout's keys mean on a Mac. They are named as on a PC, so that one profile serves on any desktop."""

from collections.abc import Iterable

_MODIFIERS = {"shift": "shift", "ctrl": "command", "alt": "option", "super": "control"}
# PC shortcuts, by key and one modifier besides Shift. Taken literally, Command+Backspace would put a file in the bin.
_MEANINGS = {
    **{(key, "ctrl"): (key, "option") for key in ("backspace", "delete", "left", "right", "up", "down")},
    **{(key, "ctrl"): (key, "control") for key in ("tab", "page-up", "page-down")},
    ("home", ""): ("a", "control"),  # Home and End only scroll, and Command+Left leaves a web page
    ("end", ""): ("e", "control"),
    ("home", "ctrl"): ("up", "command"),
    ("end", "ctrl"): ("down", "command"),
    ("y", "ctrl"): ("z", "command", "shift"),
    ("tab", "alt"): ("tab", "command"),
    ("f4", "alt"): ("w", "command"),
    ("super", ""): ("space", "command"),
}


def on_a_mac(key: str, modifiers: Iterable[str]) -> tuple[str, set[str]]:
    """Translates a shortcut to the Mac's. Profiles name keys as on a PC, so that they work on any desktop."""
    held = set(modifiers) - {key}
    if meaning := _MEANINGS.get((key, "+".join(held - {"shift"}))):
        return meaning[0], {*meaning[1:], *(held & {"shift"})}
    return key, {_MODIFIERS[name] for name in held}
