"""Explains what is wrong with a setting or with its text, where it is, and what was probably meant."""

import difflib
import math
import re
import tomllib
from collections.abc import Iterable

from pydantic import ValidationError

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import all_settings
from bci_assist.profiles.settings import ApplicationOverrides, Settings

_BARE_WORDS = re.compile(r"=\s*([^\s\"'\[{#][^#]*?)\s*(#.*)?$")
_KEY_NAMES = {
    *(f"{name}{side}" for name in ("alt", "cmd", "ctrl", "shift") for side in ("", "_l", "_r")),
    *("alt_gr", "backspace", "delete", "enter", "esc", "insert", "menu", "pause", "print_screen", "space", "tab"),
    *("up", "down", "left", "right", "home", "end", "page_up", "page_down", "caps_lock", "num_lock", "scroll_lock"),
    *(f"f{number}" for number in range(1, 25)),
    *(f"media_{name}" for name in ("play_pause", "previous", "next", "volume_mute", "volume_down", "volume_up")),
}


def syntax_line(error: tomllib.TOMLDecodeError, text: str) -> int:
    found = re.search(r"at line (\d+)", str(error))
    return int(found[1]) if found else text.rstrip().count("\n") + 1


def explain_syntax(error: tomllib.TOMLDecodeError, line: str) -> str:
    reason = str(error).partition(" (at ")[0]
    if re.search("[“”„‘’«»]", line.partition("#")[0]) and not re.search(r'=\s*"[^"]*"', line):
        return 'it has curly quotes. Type straight ones (") in their place.'
    if "\u00a0" in line:
        return "it has a no-break space. Type its spaces again."
    if "overwrite" in reason or "twice" in reason:
        return "this is in the file twice. Keep one of the two."
    if "\\" in line:
        return "a backslash needs single quotes round the text, as in 'C:\\folder'."
    if value := _BARE_WORDS.search(line):
        return f"{value[1][:40]} is not a value.{_meant(value[1])}"
    return f"this is not valid TOML ({reason}). Correct that line."


def explain(error: ValidationError) -> tuple[list[str], str]:
    """Returns the path of the first invalid setting, and what is wrong with it."""
    first = error.errors()[0]
    path = [str(part) for part in first["loc"] if part != "[key]" and not isinstance(part, int)]
    key = ".".join(path)
    if first["type"] == "extra_forbidden" or "[key]" in first["loc"]:
        return path, unknown(key)
    if first["type"] == "value_error":
        return path, f"in {key}, {first['msg'].removeprefix('Value error, ')}."
    if first["type"] in ("model_type", "dict_type"):
        return path, f"{key} is a section. Write it as [{key}], with its settings below."
    choices = re.findall(r"'([^']*)'", first.get("ctx", {}).get("expected", ""))
    advice = _suggestion(str(first["input"]), ("true", "false") if first["type"].startswith("bool") else choices)
    rule = first["msg"].replace("Input should", "It must").replace("a valid tuple", 'a list, such as ["one", "two"]')
    return path, f"{key} cannot be {first['input']!r:.80}. {rule}.{advice}"


def unknown(key: str) -> str:
    """Returns the message for a key that is no setting, with the likeliest correction."""
    section, _, rest = key.partition(".")
    known = list(Settings.model_fields)
    if section == "applications" and "." in rest:
        known = [f"{key.rpartition('.')[0]}.{part}" for part in ApplicationOverrides.model_fields]
    elif rest or not _suggestion(key, known):
        known = list(dict(all_settings()))
    # The right key under the wrong heading is likelier than a slip of several letters.
    misplaced = [name for name in known if name.endswith(f".{rest or section}")]
    advice = f" Did you mean {misplaced[0]}?" if len(misplaced) == 1 else _suggestion(key, known)
    return f"There is no setting called {key}.{advice or ' `bci-assist profile show default` lists the settings.'}"


def line_of(path: list[str], text: str) -> str:
    """Returns ", line N" for the line that sets the longest part of this path, or "" if none does."""
    best, depth = "", 0
    section: list[str] = []
    for number, line in enumerate(text.lower().split("\n"), start=1):
        if header := re.match(r"\s*\[([^]]+)\]\s*(#.*)?$", line):
            here = section = _key_parts(header[1])
        elif "=" in line and not line.lstrip().startswith("#"):
            here = section + _key_parts(line.partition("=")[0])
        else:
            continue
        shared = min(len(here), len(path))
        if shared > depth and here[:shared] == path[:shared]:
            best, depth = f", line {number}", shared
    return best


def _key_parts(key: str) -> list[str]:
    return [part.strip("\"'") for part in re.findall(r"\"[^\"]*\"|'[^']*'|[^.\s]+", key)]


def _meant(words: str) -> str:
    if re.fullmatch(r"\d+,\d+", words):
        return f" Did you mean {words.replace(',', '.')}?"
    if re.match(r"[-.\d]", words):
        return " Write a number alone, such as 0.5."
    plain = {"yes": "true", "on": "true", "no": "false", "off": "false"}.get(words.lower(), words)
    return _suggestion(plain, ("true", "false")) or f' Did you mean "{words[:40]}", in quotes?'


def _suggestion(words: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(words.lower()[:200], list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def check_stop_keys(combination: str) -> None:
    """Raises `UserError` for a hotkey that cannot be used. pynput's own list of key names would need a display."""
    names = [name.strip().lower().strip("<>") for name in combination.split("+")]
    if len(set(names)) < len(names) or not all(
        len(name) == 1 or name.isdecimal() or name in _KEY_NAMES for name in names
    ):
        raise UserError("Those are not the names of keys. Write them like this: ctrl+alt+space")
    if len(names) == 1 and len(names[0]) == 1:
        raise UserError("Typing would press that key. Add others to it, like this: ctrl+alt+space")


def check_new_frequencies(before: Settings, after: Settings, refresh_hz: float) -> None:
    """Raises `UserError` if a changed frequency cannot be shown on this screen or the LEDs, or cannot be decoded."""
    # These load numpy, which reading a profile must not wait for.
    from bci_assist.decoders.pipeline import check_frequencies
    from bci_assist.stimuli.leds import HIGHEST_LED_HZ, LOWEST_LED_HZ
    from bci_assist.stimuli.limits import check_refresh

    if new := [hz for direction, hz in after.frequencies.items() if hz != before.frequencies.get(direction)]:
        kept = [hz for direction, hz in after.frequencies.items() if hz == before.frequencies.get(direction)]
        has_leds = bool(after.leds.port.strip())
        check_refresh([hz for hz in new if not (has_leds and LOWEST_LED_HZ <= hz <= HIGHEST_LED_HZ)], refresh_hz)
        check_frequencies((*kept, *new), math.inf)
