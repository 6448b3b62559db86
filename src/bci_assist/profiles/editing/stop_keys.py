"""Whether a combination can serve as the stop keys. It needs no display, which pynput's own list of names does."""

from bci_assist.errors import UserError

_NAMES = {
    *(f"{name}{side}" for name in ("alt", "cmd", "ctrl", "shift") for side in ("", "_l", "_r")),
    *("alt_gr", "backspace", "delete", "enter", "esc", "insert", "menu", "pause", "print_screen", "space", "tab"),
    *("up", "down", "left", "right", "home", "end", "page_up", "page_down", "caps_lock", "num_lock", "scroll_lock"),
    *(f"f{number}" for number in range(1, 25)),
    *(f"media_{name}" for name in ("play_pause", "previous", "next", "volume_mute", "volume_down", "volume_up")),
}


def check_stop_keys(combination: str) -> None:
    names = [name.strip().lower().strip("<>") for name in combination.split("+")]
    if len(set(names)) < len(names) or not all(len(name) == 1 or name.isdecimal() or name in _NAMES for name in names):
        raise UserError("Those are not the names of keys. Write them like this: ctrl+alt+space")
    if len(names) == 1 and len(names[0]) == 1:
        raise UserError("Typing would press that key. Add others to it, like this: ctrl+alt+space")
