"""Maps a person's name to a folder name that is valid on every file system and always inside the store."""

import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

from bci_assist.errors import UserError

DEFAULT = "default"
_LONGEST_FOLDER_NAME = 200
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)


def folder_for(root: Path, name: str) -> Path:
    """Returns a profile's folder. Names that differ only in case or Unicode form share one, as on some file systems."""
    tidy = unicodedata.normalize("NFC", name.strip())
    escaped = _escaped(DEFAULT if _folded(tidy) == DEFAULT else tidy)
    alike = [folder for folder in folders(root) if _folded(name_of(folder)) == _folded(tidy)]
    return next((folder for folder in alike if name_of(folder) == tidy), alike[0] if alike else root / escaped)


def folders(root: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(path for path in root.iterdir() if "." not in path.name)
    return []


def name_of(folder: Path) -> str:
    return unicodedata.normalize("NFC", unquote(folder.name))


def _escaped(name: str) -> str:
    if not name.isprintable() or not name:
        raise UserError(f"{name!r} cannot be a profile's name. Use the person's name, on one line.")
    escaped = "".join(c if c.isalnum() or c in " '-_" else quote(c, safe="").replace(".", "%2E") for c in name)
    if len(escaped.encode()) > _LONGEST_FOLDER_NAME:
        raise UserError("That name is too long for a profile. Choose a shorter one.")
    return f"%{ord(escaped[0]):X}{escaped[1:]}" if _WINDOWS_DEVICE.fullmatch(escaped) else escaped


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name.casefold())
