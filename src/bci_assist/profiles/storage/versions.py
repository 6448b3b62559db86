"""Keeps every version of a profile, and makes a new one current with a single rename.

A save writes the new settings to `.next-N`, then `history/N.json`, then renames `.next-N` to `profile.toml`.
Version N counts only once `.next-N` has gone, so the settings and the calibration in use change together.
"""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from bci_assist.errors import UserError
from bci_assist.profiles.storage.files import NewerVersion, move, read_text, saving, write_text

FORMAT_VERSION = 1
SETTINGS_FILE = "profile.toml"
Cause = Literal["first", "saved", "edited", "restored"]


class Snapshot(BaseModel):
    """One saved version of a profile, as stored in `history/N.json`."""

    model_config = ConfigDict(frozen=True)

    version: int = FORMAT_VERSION
    number: int = Field(ge=1, lt=10**9)
    when: AwareDatetime = Field(default_factory=lambda: datetime.now(UTC).replace(microsecond=0))
    cause: Cause
    settings: str  # the text, with its comments
    calibration: int = Field(ge=0, lt=10**9)  # the number of the one in use; 0 is none
    undo: int  # the version that a plain restore goes to from here; 0 is none
    restored: int = 0  # the version that this one brought back


def file_numbers(folder: Path, prefix: str, suffix: str = ".json") -> list[int]:
    """Returns each N for which the folder has a file named prefix + N + suffix, in order."""
    pattern = re.compile(f"{re.escape(prefix)}([1-9][0-9]*){re.escape(suffix)}")
    with suppress(OSError), os.scandir(folder) as entries:
        return sorted(int(match[1]) for entry in entries if (match := pattern.fullmatch(entry.name)))
    return []


class VersionLog:
    """The saved versions in one profile's folder. A caller that writes must hold the store's lock."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def numbers(self) -> list[int]:
        written = file_numbers(self._folder / "history", "")
        return sorted(set(written) - set(self._unfinished()))

    def get(self, number: int) -> Snapshot | None:
        """Returns that version, or None if it is missing or damaged."""
        try:
            data = json.loads(read_text(self._file(number)))
            if data["version"] <= FORMAT_VERSION:
                return Snapshot.model_validate({**data, "number": number})
        except (UserError, ValueError, LookupError, TypeError, RecursionError):
            return None
        raise NewerVersion(str(self._file(number)))

    def newest_first(self) -> Iterator[Snapshot]:
        return (snapshot for number in reversed(self.numbers()) if (snapshot := self.get(number)))

    def next_number(self) -> int:
        return max(self.numbers(), default=0) + 1

    def record(self, snapshot: Snapshot) -> None:
        """Adds a version whose settings are in profile.toml already."""
        self._discard_unfinished()
        write_text(self._file(snapshot.number), snapshot.model_dump_json())

    def commit(self, snapshot: Snapshot) -> None:
        """Adds a version and makes it the current one."""
        self._discard_unfinished()
        try:
            write_text(self._staged(snapshot.number), snapshot.settings)
            write_text(self._file(snapshot.number), snapshot.model_dump_json())
            with saving(self._folder / SETTINGS_FILE):
                move(self._staged(snapshot.number), self._folder / SETTINGS_FILE)
        except UserError:
            with suppress(UserError):
                self._discard_unfinished()
            raise

    def _discard_unfinished(self) -> None:
        with saving(self._folder):
            for number in self._unfinished():
                self._file(number).unlink(missing_ok=True)
                self._staged(number).unlink()

    def _unfinished(self) -> list[int]:
        return file_numbers(self._folder, ".next-", "")

    def _staged(self, number: int) -> Path:
        return self._folder / f".next-{number}"

    def _file(self, number: int) -> Path:
        return self._folder / "history" / f"{number}.json"
