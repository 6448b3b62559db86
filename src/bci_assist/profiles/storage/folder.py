"""Reads and saves one profile's folder, and falls back to the last good version of a damaged file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import NOT_OVER_REAL, Calibration, displaces_real, parse_calibration
from bci_assist.profiles.editing.document import edit_settings, parse_settings
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.storage.files import TEMPORARY_PREFIX, NewerVersion, decode, read_bytes, read_text, write_text
from bci_assist.profiles.storage.safety import NO_FLICKER, refusals_in, risk_answers_since
from bci_assist.profiles.storage.versions import SETTINGS_FILE, Cause, Snapshot, VersionLog, file_numbers


@dataclass(frozen=True)
class FolderState:
    """A folder's usable content. Where a file is damaged, this holds the last good content and the problem."""

    head: Snapshot  # the current version; not stored yet, if the settings were edited by hand
    text: str
    settings: Settings
    calibration_number: int
    calibration: Calibration
    settings_problem: str = ""
    calibration_problem: str = ""
    flicker_held: bool = False  # flicker is kept off, because the damaged file may have refused it


class ProfileFolder:
    """One profile's settings file, calibrations and versions. A caller that writes must hold the store's lock."""

    def __init__(self, path: Path, unsaved_text: str | None = None) -> None:
        """`unsaved_text` is the settings of a profile that exists before anything is saved to it."""
        self.path, self.versions, self._unsaved_text = path, VersionLog(path), unsaved_text
        self.settings_file = path / SETTINGS_FILE

    def is_saved(self) -> bool:
        return self.settings_file.exists() or bool(self.versions.numbers())

    def calibration_numbers(self) -> list[int]:
        return file_numbers(self.path, "calibration-")

    def calibration_file(self, number: int) -> Path:
        return self.path / f"calibration-{number}.json"

    def calibration(self, number: int) -> Calibration:
        path = self.calibration_file(number)
        return parse_calibration(read_text(path), str(path)) if number else Calibration()

    def state(self) -> FolderState:
        problem = ""
        held: dict[str, bool] = {}
        head = next(self.versions.newest_first(), None)
        try:
            unsaved = None if self.is_saved() else self._unsaved_text
            text = unsaved or read_text(self.settings_file)
            settings = parse_settings(text, str(self.settings_file))
        except NewerVersion:
            raise
        except UserError as error:
            problem = str(error)
            head, held = self._last_good(error)
            text = edit_settings(head.settings, held)
            settings = parse_settings(text, str(self.settings_file))
        if head is None:
            head = self._next("first", text, max(self.calibration_numbers(), default=0), undo=0)
        elif not problem and head.number != self.versions.numbers()[-1]:
            head = self._next("saved", text, self._unlisted_calibration() or head.calibration, head.number)
        elif not problem and head.settings != text:
            head = self._next("edited", text, head.calibration, head.number)
        number, calibration, calibration_problem = self._usable_calibration(head.calibration)
        flicker_held = bool(held) and settings.blinks_alone
        return FolderState(head, text, settings, number, calibration, problem, calibration_problem, flicker_held)

    def keep(self, state: FolderState) -> None:
        """Adds settings to the history if they came from a text editor, a preset or a release that kept none."""
        if state.head.number not in self.versions.numbers():
            (self.versions.record if self.settings_file.exists() else self.versions.commit)(state.head)

    def save(self, state: FolderState, changes: Mapping[str, Any], calibration: Calibration | None = None) -> None:
        if state.settings_problem:
            raise UserError(f"{state.settings_problem} Nothing is saved until it is corrected or restored.")
        if calibration and displaces_real(calibration, state.calibration):
            raise UserError(NOT_OVER_REAL)
        text = edit_settings(state.text, changes)
        if risk_answers_since(state.settings, parse_settings(text, str(self.settings_file))):
            text = edit_settings(text, {"safety.photosensitive": True})
        self.remove_temporaries()
        self.keep(state)
        number = state.head.calibration
        if calibration is None:
            if text != state.text:
                self.commit("saved", text, number, state.head.number)
            return
        number = max([number, *self.calibration_numbers()]) + 1
        write_text(self.calibration_file(number), calibration.model_dump_json())
        try:
            self.commit("saved", text, number, state.head.number)
        except UserError:
            self.calibration_file(number).unlink()
            raise

    def commit(self, cause: Cause, text: str, calibration: int, undo: int, restored: int = 0) -> None:
        self.versions.commit(self._next(cause, text, calibration, undo, restored))

    def remove_temporaries(self) -> None:
        """Removes what a killed save left in `history`. Under the lock, no live writer has a file there."""
        for temporary in (self.path / "history").glob(f"{TEMPORARY_PREFIX}*"):
            with suppress(OSError):
                temporary.unlink()

    def _next(self, cause: Cause, text: str, calibration: int, undo: int, restored: int = 0) -> Snapshot:
        number = self.versions.next_number()
        return Snapshot(
            number=number, cause=cause, settings=text, calibration=calibration, undo=undo, restored=restored
        )

    def _last_good(self, problem: UserError) -> tuple[Snapshot, dict[str, bool]]:
        damaged = ""
        with suppress(UserError):
            damaged = decode(read_bytes(self.settings_file), "", errors="replace")
        for snapshot in self.versions.newest_first():
            with suppress(UserError):
                good = parse_settings(snapshot.settings, "")
                # A later version that cannot be read may have withdrawn consent.
                unsure = snapshot.number != self.versions.numbers()[-1]
                return snapshot, refusals_in(damaged, snapshot.settings, good) | (NO_FLICKER if unsure else {})
        raise UserError(f"{problem} There is no earlier version to go back to.")

    def _unlisted_calibration(self) -> int:
        """Returns the number of the latest version's calibration, when that version's record cannot be read."""
        newest = max(self.calibration_numbers(), default=0)
        return newest if all(snapshot.calibration < newest for snapshot in self.versions.newest_first()) else 0

    def _usable_calibration(self, wanted: int) -> tuple[int, Calibration, str]:
        try:
            return wanted, self.calibration(wanted), ""
        except NewerVersion:
            raise
        except UserError as error:
            used = [snapshot.calibration for snapshot in self.versions.newest_first()]
            for number in dict.fromkeys([*used, *reversed(self.calibration_numbers())]):
                if 0 < number < wanted:
                    with suppress(UserError):
                        if not (earlier := self.calibration(number)).simulated:
                            return number, earlier, str(error)
            return 0, Calibration(), str(error)
