"""Lists a profile's versions in plain words, and goes back to one."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import displaces_real
from bci_assist.profiles.editing.descriptions import flattened
from bci_assist.profiles.editing.document import edit_settings, parse_settings
from bci_assist.profiles.storage.files import read_bytes, write_bytes
from bci_assist.profiles.storage.folder import FolderState, ProfileFolder
from bci_assist.profiles.storage.safety import refusals_since, risk_answers_since
from bci_assist.profiles.storage.versions import Snapshot, file_numbers
from bci_assist.values.geometry import DIRECTIONS

FLICKER_HELD = "Flicker stays off, because the damaged settings may have refused it."
_REAL_STAYS = "That version's calibration is simulated, so the one in use stays, with its flicker rates."
_MOST_CHANGES, _LONGEST_VALUE = 6, 40


@dataclass(frozen=True)
class VersionSummary:
    """One line of `profile history`."""

    number: int
    when: datetime
    summary: str


@dataclass(frozen=True)
class RestoreResult:
    """What a restore did, with any notices to show."""

    number: int  # the version that came back
    notices: tuple[str, ...] = ()


def list_versions(folder: ProfileFolder) -> list[VersionSummary]:
    versions: list[VersionSummary] = []
    before: dict[str, Any] = {}
    for snapshot in reversed(list(folder.versions.newest_first())):
        with suppress(UserError):
            now = flattened(parse_settings(snapshot.settings, ""))
            now["calibration"] = snapshot.calibration
            summary = _summary(folder, snapshot, before, now) if before else "The first version"
            versions.append(VersionSummary(snapshot.number, snapshot.when, summary))
            before = now
    return versions


def restore(folder: ProfileFolder, number: int | None) -> RestoreResult:
    """Goes back to an earlier version by saving it as a new one, so that nothing is lost."""
    state = folder.state()
    if folder.is_saved():
        folder.keep(state)
    head, notices = state.head, [FLICKER_HELD] if state.flicker_held else []
    if number is None and (state.settings_problem or state.calibration_problem):
        target, undo = head.model_copy(update={"calibration": state.calibration_number}), head.undo
    elif number is None:
        target = _step_back(folder, head)
        undo = target.undo
    elif chosen := _intact(folder, number):
        target, undo = chosen, head.number
    else:
        raise UserError(f"There is no whole version {number}. `bci-assist profile history` lists the versions.")
    older = parse_settings(target.settings, "")
    held: dict[str, Any] = refusals_since(older, state.settings)
    notices += [
        f"{key} stays {json.dumps(value)}: going back never allows more flicker. Change that setting to allow it."
        for key, value in held.items()
    ]
    held |= risk_answers_since(older, state.settings)  # or the report would lose the reason why flicker stays off
    if state.flicker_held and state.settings.access.blink_only:
        held["access.blink_only"] = True
    calibration = target.calibration
    if displaces_real(folder.calibration(calibration), state.calibration):
        calibration = state.calibration_number
        notices.append(_REAL_STAYS)
        if (rates := state.settings.model_dump()["frequencies"]) != older.frequencies:
            held |= {f"frequencies.{direction}": rates.get(direction) for direction in DIRECTIONS}
    notices += _back_up_damaged(folder, state)
    folder.commit("restored", edit_settings(target.settings, held), calibration, undo, target.number)
    return RestoreResult(target.number, tuple(notices))


def _step_back(folder: ProfileFolder, head: Snapshot) -> Snapshot:
    for number in reversed(folder.versions.numbers()):
        if number <= head.undo and (snapshot := _intact(folder, number)):
            return snapshot
    raise UserError("There is no earlier version to go back to. `bci-assist profile history` lists the versions.")


def _intact(folder: ProfileFolder, number: int) -> Snapshot | None:
    with suppress(UserError):
        if number in folder.versions.numbers() and (snapshot := folder.versions.get(number)):
            parse_settings(snapshot.settings, "")
            folder.calibration(snapshot.calibration)
            return snapshot
    return None


def _back_up_damaged(folder: ProfileFolder, state: FolderState) -> list[str]:
    if not (state.settings_problem and folder.settings_file.exists()):
        return []
    aside = folder.path / f"damaged-{max(file_numbers(folder.path, 'damaged-', '.toml'), default=0) + 1}.toml"
    write_bytes(aside, read_bytes(folder.settings_file))
    return [f"The damaged file is kept as {aside}."]


def _summary(folder: ProfileFolder, snapshot: Snapshot, before: Mapping[str, Any], now: Mapping[str, Any]) -> str:
    keys = [key for key in {**before, **now} if before.get(key) != now.get(key) and key != "calibration"]
    changes = [f"{key} from {_shown(before.get(key))} to {_shown(now.get(key))}" for key in keys[:_MOST_CHANGES]]
    if len(keys) > _MOST_CHANGES:
        changes.append(f"{len(keys) - _MOST_CHANGES} more")
    if before["calibration"] != snapshot.calibration:
        changes.insert(0, _calibration_words(folder, snapshot.calibration))
    cause = {"edited": "Edited by hand", "restored": f"Back to version {snapshot.restored}"}.get(snapshot.cause)
    return f"{cause or 'Saved'}: {'; '.join(changes) or 'the same settings'}"


def _calibration_words(folder: ProfileFolder, number: int) -> str:
    if not number:
        return "no calibration"
    try:
        origin = folder.calibration(number).origin_words
    except UserError:
        origin = "damaged"
    return f"calibration {number}" + f" ({origin})" * bool(origin)


def _shown(value: Any) -> str:
    text = "none" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
