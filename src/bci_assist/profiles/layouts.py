"""Finds keyboard layouts on disk.

A layout that came with an imported profile overrides one in the home folder, which overrides a shipped one.
"""

import math
import re
from contextlib import suppress
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import home
from bci_assist.profiles.layout_file import parse_layout
from bci_assist.profiles.storage.files import read_text, write_text
from bci_assist.profiles.store import presets_folder
from bci_assist.stimuli.limits import check_refresh
from bci_assist.values.keys import KeyboardLayout

FALLBACK = "en"


def own_file(name: str) -> Path:
    """Returns the path in the home folder for a carer's own layout."""
    if not re.fullmatch(r"\w[\w -]*", name):
        raise UserError(f"{name!r} cannot be a layout's name. Use letters and digits, without a folder or .toml.")
    return home() / "keyboards" / f"{name}.toml"


def imported_file(name: str, profile_folder: Path) -> Path:
    """Returns the path for a layout that came with an imported profile."""
    return profile_folder / "keyboards" / own_file(name).name


def layout_files(profile_folder: Path | None = None) -> dict[str, Path]:
    places = (presets_folder(), home(), *([profile_folder] if profile_folder else []))
    return {path.stem: path for place in places for path in sorted((place / "keyboards").glob("*.toml"))}


def layout_file(name: str, profile_folder: Path | None = None) -> Path:
    files = layout_files(profile_folder)
    if path := files.get(name) or files.get(name.strip().lower()):
        return path
    raise UserError(f"There is no keyboard layout called {name}. Choose from: {', '.join(files)}.")


def own_layout_text(name: str, profile_folder: Path) -> str:
    """Returns the last good text of a layout, or "" if it is a shipped one."""
    with suppress(UserError):
        if (path := layout_file(name, profile_folder)).parent == presets_folder() / "keyboards":
            return ""
        parse_layout(text := read_text(path), str(path))
        return text
    with suppress(UserError):
        parse_layout(text := read_text(_last_good_file(name, profile_folder)), name)
        return text
    return ""


def read_layout(path: Path) -> KeyboardLayout:
    return parse_layout(read_text(path), str(path))


def usable_layout(
    name: str, refresh_hz: float = math.inf, profile_folder: Path | None = None
) -> tuple[KeyboardLayout, str]:
    """Returns the layout and "", or the last good layout and a notice, so that there is always a keyboard."""
    try:
        path = layout_file(name, profile_folder)
        layout = parse_layout(text := read_text(path), str(path))
        check_refresh(layout.frequencies.values(), refresh_hz)
    except UserError as error:
        return _last_good(name, refresh_hz, profile_folder), f"{error} The last good layout stays in use."
    if path.is_relative_to(home()):
        with suppress(UserError):
            if not (copy := _last_good_file(name, profile_folder)).exists() or read_text(copy) != text:
                write_text(copy, text)
    return layout, ""


def _last_good(name: str, refresh_hz: float, profile_folder: Path | None) -> KeyboardLayout:
    with suppress(UserError):
        layout = read_layout(_last_good_file(name, profile_folder))
        check_refresh(layout.frequencies.values(), refresh_hz)
        return layout
    shipped = {path.stem: path for path in (presets_folder() / "keyboards").glob("*.toml")}
    return read_layout(shipped.get(name, shipped[FALLBACK]))


def _last_good_file(name: str, profile_folder: Path | None) -> Path:
    path = own_file(name)
    if profile_folder and (carried := imported_file(name, profile_folder)).exists():
        path = carried
    return path.parent / "last-good" / path.name
