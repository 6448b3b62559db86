"""Parses BrainVision's header and marker files. MNE drops the dates that time a pause, and trusts stated sizes."""

import os
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from bci_assist.errors import UserError
from bci_assist.recordings.edf.file import as_text

_FIRST_LINE = re.compile(rb"\W{0,8}Brain ?Vision[\w -]{0,40}(Header|Marker) File", re.IGNORECASE)
_LONGEST = 2**25

Sections = dict[str, dict[str, str]]


class Marker(NamedTuple):
    """One entry of a marker file. `row` counts samples from 0, and `rows` is its length."""

    kind: str
    text: str
    row: int
    rows: int
    date: datetime | None


def file_role(head: bytes) -> str | None:
    """Returns `header` or `marker` if these first bytes begin such a file."""
    found = _FIRST_LINE.match(head)
    return found[1].decode().lower() if found else None


def read_sections(path: Path) -> Sections:
    """Returns the file's entries by section. Names are put in lower case, as writers differ."""
    sections: Sections = {}
    entries: dict[str, str] = {}
    with path.open("rb") as file:
        lines = as_text(file.read(_LONGEST)).splitlines()
    for line in map(str.strip, lines):
        if line.startswith("["):
            entries = sections.setdefault(line.strip("[]").lower(), {})
        elif "=" in line and not line.startswith(";"):
            key, _, value = line.partition("=")
            entries[key.strip().lower()] = value.strip()
    return sections


def fields(entry: str, count: int) -> list[str]:
    """Splits an entry at its commas into exactly `count` fields."""
    return [field.replace(r"\1", ",").strip() for field in (entry + "," * count).split(",")[:count]]


def markers(path: Path) -> Iterator[Marker]:
    for entry in read_sections(path).get("marker infos", {}).values():
        kind, text, position, size, _, date = fields(entry, 6)
        if position.isdecimal():
            yield Marker(kind, text, int(position) - 1, int(size) if size.isdecimal() else 0, _date(date))


def companion(header: Path, named: str, suffixes: tuple[str, ...]) -> Path | None:
    """Finds the file that the header names, or else one with its stem: people rename files without editing them."""
    name = re.split(r"[\\/]", named.replace("$b", header.stem))[-1]
    for wanted in (name, *(header.stem + suffix for suffix in suffixes)):
        if os.path.isfile(header.parent / wanted):  # noqa: PTH113 - pathlib raises on a name that is too long
            return header.parent / wanted
        for path in header.parent.iterdir():
            if path.name.lower() == wanted.lower() and path.is_file():
                return path
    return None


def header_of(path: Path, *, needed: bool) -> Path | None:
    """Finds the header that a data or marker file belongs to."""
    headers = [
        other for other in path.parent.glob("*.[vV][hH][dD][rR]") if other.is_file() and os.access(other, os.R_OK)
    ]
    for header in sorted(headers, key=lambda other: (other.stem != path.stem, other)):
        common = read_sections(header).get("common infos", {})
        data = companion(header, common.get("datafile", ""), (".eeg", ".dat"))
        if path in (data, companion(header, common.get("markerfile", ""), (".vmrk",))):
            return header
    if needed:
        raise UserError(f"{path} holds only the markers of a BrainVision recording. Put its .vhdr and .eeg beside it.")
    return None


def _date(text: str) -> datetime | None:
    try:
        return datetime.strptime(text, "%Y%m%d%H%M%S%f")
    except ValueError:
        return None
