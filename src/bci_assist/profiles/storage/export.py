"""Exports and imports a whole profile as one JSON file. An imported file is untrusted, so it never names a path."""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import parse_calibration
from bci_assist.profiles.editing.document import edit_settings, parse_settings
from bci_assist.profiles.home import home
from bci_assist.profiles.layout_file import parse_layout
from bci_assist.profiles.layouts import imported_file, own_layout_text
from bci_assist.profiles.storage.files import NewerVersion, decode, move, read_text, replace_file, saving, write_text
from bci_assist.profiles.storage.folder import ProfileFolder
from bci_assist.profiles.storage.names import name_of
from bci_assist.profiles.storage.safety import import_notices, switched_off
from bci_assist.profiles.storage.versions import FORMAT_VERSION as HISTORY_VERSION
from bci_assist.profiles.storage.versions import Snapshot
from bci_assist.profiles.store import ProfileStore

FORMAT_VERSION = 1
KIND = "bci-assist profile"
LARGEST_BYTES = 64 * 2**20
MOST_VERSIONS = 20_000
LONGEST_SETTINGS = 200_000
_RECORDS = ("words", "usage", "checks")


class ExportedProfile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: str = KIND
    version: int = FORMAT_VERSION
    name: str
    history: list[Snapshot] = Field(min_length=1, max_length=MOST_VERSIONS)  # the last is in use
    calibrations: dict[Annotated[int, Field(ge=1, lt=10**9)], str] = Field(max_length=MOST_VERSIONS)
    records: dict[Literal["words", "usage", "checks"], str]
    layouts: dict[str, Annotated[str, Field(max_length=LONGEST_SETTINGS)]] = Field(max_length=100)


@dataclass(frozen=True)
class ImportResult:
    name: str
    notices: tuple[str, ...] = ()


def export_profile(store: ProfileStore, name: str, path: Path) -> tuple[str, ...]:
    """Writes the profile to `path`, and returns notices of anything damaged that was left out."""
    path = path.expanduser().absolute()
    _check_replaceable(path)
    store.load(name)
    with store.locked(name) as folder:
        folder.keep(folder.state())
        exported, left_out = _gather(folder)
    data = exported.model_dump_json(indent=1).encode()
    if len(data) > LARGEST_BYTES:
        raise _too_large(folder)
    replace_file(path, data)
    return tuple(f"{what} is damaged or missing, so it is left out." for what in left_out)


def import_profile(store: ProfileStore, path: Path, new_name: str | None = None) -> ImportResult:
    """Makes a new profile from an exported file, either whole or not at all."""
    exported = _read(path.expanduser())
    try:
        files, notices = _checked_files(exported)
    except NewerVersion:
        raise NewerVersion(str(path)) from None
    except UserError as error:
        raise UserError(f"{path} is damaged, so nothing was imported. Export it again. In it, {error}") from None
    with store.reserve(exported.name if new_name is None else new_name) as target, saving(target):
        # One rename brings in all of it. Under the lock, a folder left here is that of an import that was killed.
        temporary = target.with_name(".importing")
        shutil.rmtree(temporary, ignore_errors=True)
        if target.exists() and any(target.iterdir()):
            raise UserError(f"{target} holds files already. Choose another name.")
        try:
            for relative, text in files.items():
                write_text(temporary / relative, text)
            with suppress(FileNotFoundError):
                target.rmdir()
            move(temporary, target)
        finally:
            shutil.rmtree(temporary, ignore_errors=True)
    return ImportResult(name_of(target), notices)


def _gather(folder: ProfileFolder) -> tuple[ExportedProfile, list[str]]:
    history, calibrations, records, layouts, left_out = [], {}, {}, {}, []
    for number in folder.versions.numbers():
        try:
            snapshot = folder.versions.get(number)
            layout = parse_settings(snapshot.settings if snapshot else "", "").keyboard.layout
        except UserError:
            left_out.append(f"Version {number}")
            continue
        history.append(snapshot)
        if layout not in layouts:
            layouts[layout] = own_layout_text(layout, folder.path)
    for number in folder.calibration_numbers():
        try:
            folder.calibration(number)
            calibrations[number] = read_text(folder.calibration_file(number))
        except UserError:
            left_out.append(f"Calibration {number}")
    for record in _RECORDS:
        if (path := folder.path / f"{record}.json").exists():
            try:
                records[record] = _json_text(read_text(path), record)
            except UserError:
                left_out.append(path.name)
    own = {name: text for name, text in layouts.items() if text}
    parts = {"history": history, "calibrations": calibrations, "records": records, "layouts": own}
    try:
        return ExportedProfile.model_validate({"name": name_of(folder.path), **parts}), left_out
    except ValidationError:
        raise _too_large(folder) from None


def _too_large(folder: ProfileFolder) -> UserError:
    return UserError(f"This profile is too large for one file. Copy its folder instead: {folder.path}")


def _check_replaceable(path: Path) -> None:
    if path.resolve().is_relative_to((home() / "profiles").resolve()):
        raise UserError(f"{path} is among the profiles themselves. Export to another folder.")
    if path.exists() and not (path.is_file() and path.stat().st_size == 0):
        try:
            _read(path)
        except UserError:
            raise UserError(f"{path} exists and is not an earlier export. Choose another file name.") from None


def _read(path: Path) -> ExportedProfile:
    if not path.is_file():
        raise UserError(f"There is no file called {path}. Give the file that `bci-assist profile export` wrote.")
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}. Check that it is yours.") from None
    if len(raw) > LARGEST_BYTES:
        raise UserError(f"{path} is over {LARGEST_BYTES >> 20} MB, too large for a profile. Check that it is one.")
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        data = json.loads(decode(raw, str(path)))
        if data["kind"] == KIND:
            if data["version"] > FORMAT_VERSION:
                raise NewerVersion(str(path))
            exported = ExportedProfile.model_validate(data)
            exported.model_dump_json()  # refuses half a surrogate pair, which no file could hold
            return exported
    raise UserError(f"{path} is not a whole exported profile. Make one with `bci-assist profile export`.")


def _checked_files(exported: ExportedProfile) -> tuple[dict[Path, str], tuple[str, ...]]:
    """Validates an export. Returns the files of the new folder, and the notices for whoever imports it."""
    files, previous = {}, 0
    for snapshot in exported.history:
        if snapshot.version > HISTORY_VERSION:
            raise NewerVersion("")
        if snapshot.number <= previous or len(snapshot.settings) > LONGEST_SETTINGS:
            raise UserError(f"version {snapshot.number} is out of order or too long.")
        # As it will be read back, so that what is checked is what will load.
        text, previous = decode(snapshot.settings.encode(), "a version"), snapshot.number
        settings = parse_settings(text, f"version {snapshot.number}")
        text = edit_settings(text, switched_off(settings))  # in every version, or `restore` would bring them back
        stored = snapshot.model_copy(update={"settings": text})
        files[Path("history", f"{snapshot.number}.json")] = stored.model_dump_json()
    files[Path("profile.toml")] = text
    if snapshot.calibration and snapshot.calibration not in exported.calibrations:
        raise UserError("the calibration in use is missing.")
    for number, calibration in exported.calibrations.items():
        parse_calibration(calibration, f"calibration {number}")
        files[Path(f"calibration-{number}.json")] = calibration
    for record, content in exported.records.items():
        files[Path(f"{record}.json")] = _json_text(content, record)
    for name, layout in exported.layouts.items():
        parse_layout(layout, "a keyboard layout")
        files[imported_file(name, Path())] = layout
    return files, import_notices(settings)


def _json_text(text: str, record: str) -> str:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        raise UserError(f"{record}.json is damaged.") from None
    return text
