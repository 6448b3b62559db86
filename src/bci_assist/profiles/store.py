"""Loads and saves profiles, each in a folder of its own."""

import json
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration, ReactionCalibration
from bci_assist.profiles.editing.document import edit_settings
from bci_assist.profiles.gaze import refuse_useless_gaze
from bci_assist.profiles.home import home, make_private
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.storage.files import NewerVersion, read_text, reading, write_text, writing
from bci_assist.profiles.storage.folder import FolderState, ProfileFolder
from bci_assist.profiles.storage.history import FLICKER_HELD, RestoreResult, VersionSummary, list_versions, restore
from bci_assist.profiles.storage.names import DEFAULT as DEFAULT
from bci_assist.profiles.storage.names import folder_for, folders, name_of
from bci_assist.values.intents import ReactionTime

_RESTORE = "`bci-assist profile restore` goes back to the last good version."


@dataclass(frozen=True)
class Profile:
    """One person's settings and calibration, as loaded from disk."""

    name: str = DEFAULT
    settings: Settings = field(default_factory=Settings)
    calibration: Calibration = field(default_factory=Calibration)
    asleep: bool = False
    notice: str = ""  # set if a damaged file made it fall back: what happened, and what to do


def presets_folder() -> Path:
    """Returns the folder of the shipped presets and keyboard layouts, in an installation or in a checkout."""
    installed = Path(__file__).parents[2] / "bci_assist_presets"
    return installed if installed.is_dir() else Path(__file__).parents[3] / "profiles"


def preset_text(preset: str) -> str:
    presets = {path.stem: path for path in sorted(presets_folder().glob("*.toml"))}
    if preset not in presets:
        raise UserError(f"There is no preset called {preset}. Choose from: {', '.join(presets)}.")
    return read_text(presets[preset])


@cache
def _default_profile_text() -> str:
    """Returns the unsaved `default` profile. People rely on its frequencies, so they never follow the preset's."""
    rates = {f"frequencies.{name}": hz for name, hz in Settings().frequencies.items()}
    return edit_settings(preset_text(DEFAULT), rates)


class ProfileStore:
    """The profiles of one home. The one called `default` always exists: it comes from the preset until it is saved."""

    def __init__(self, root: Path | None = None) -> None:
        self._root = root or home() / "profiles"

    def names(self) -> list[str]:
        return sorted({DEFAULT, *(name_of(path) for path in folders(self._root) if ProfileFolder(path).is_saved())})

    def exists(self, name: str) -> bool:
        return (path := self.folder(name)).name == DEFAULT or ProfileFolder(path).is_saved()

    def folder(self, name: str) -> Path:
        return folder_for(self._root, name)

    def last_used(self) -> str:
        with suppress(UserError):
            if self.exists(name := read_text(self._root / "last-used.txt").strip()):
                return name
        return DEFAULT

    def mark_used(self, name: str) -> None:
        if name != self.last_used():
            write_text(self._root / "last-used.txt", name)

    def load(self, name: str) -> Profile:
        state = self._state(name)
        if problem := state.settings_problem or state.calibration_problem:
            raise UserError(f"{problem} {_RESTORE}")
        return self._profile(name, state)

    def load_or_last_good(self, name: str) -> Profile:
        """Loads a profile, using the last good version of a damaged file.

        Raises only if the profile is unknown, is from a newer release, or has never been good.
        """
        return self._profile(name, self._state(name))

    def revision(self, name: str) -> Hashable:
        """Returns a cheap token that changes with the files. Take it before loading, so that no change is missed."""
        folder = ProfileFolder(self.folder(name))
        stamps = []
        for path in (folder.settings_file, *map(folder.calibration_file, folder.calibration_numbers())):
            with suppress(OSError):
                status = path.stat()
                stamps.append((status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
        return tuple(stamps)

    def create(self, name: str, preset: str = DEFAULT) -> None:
        text = preset_text(preset)
        with self.reserve(name) as path:
            if path.name == preset == DEFAULT:
                text = _default_profile_text()
            folder = ProfileFolder(path)
            folder.commit("first", text, max(folder.calibration_numbers(), default=0), undo=0)

    def change(self, name: str, changes: Mapping[str, Any]) -> None:
        with self.locked(name) as folder:
            state = folder.state()
            refuse_useless_gaze(state.calibration.gaze, changes)
            folder.save(state, changes)

    def add_calibration(
        self, name: str, calibration: Calibration, changes: Mapping[str, Any] = MappingProxyType({})
    ) -> None:
        """Saves a calibration and the settings that go with it as one version. Earlier calibrations are kept."""
        with self.locked(name) as folder:
            folder.save(folder.state(), changes, calibration)

    def set_reaction(self, name: str, reaction: ReactionTime) -> None:
        measured = ReactionCalibration(mean_s=reaction.mean_s, jitter_s=reaction.jitter_s)
        with self.locked(name) as folder:
            state = folder.state()
            folder.save(state, {}, state.calibration.model_copy(update={"reaction": measured}))

    def calibrations(self, name: str) -> list[Calibration]:
        """Returns the undamaged calibrations, oldest first. The last need not be the one in use."""
        self._refuse_newer(name)
        folder, whole = self._open(name), []
        for number in folder.calibration_numbers():
            with suppress(UserError):
                whole.append(folder.calibration(number))
        return whole

    def history(self, name: str) -> list[VersionSummary]:
        """Returns the versions, oldest first. The last is in use."""
        self._state(name)
        return list_versions(self._open(name))

    def restore(self, name: str, number: int | None = None) -> RestoreResult:
        """Goes back to a version. Without a number, it undoes one more change, or repairs a damaged profile."""
        with self.locked(name) as folder:
            return restore(folder, number)

    def words(self, name: str) -> dict[str, Any] | None:
        """Returns what word prediction has learnt from the person, if anything."""
        if not (path := self.folder(name) / "words.json").exists():
            return None
        try:
            learnt: dict[str, Any] = json.loads(read_text(path))
        except ValueError:
            raise UserError(f"{path} is damaged. Mend it, or erase it with `bci-assist profile forget`.") from None
        return learnt

    def save_words(self, name: str, learnt: Mapping[str, Any]) -> None:
        self._refuse_newer(name)
        self._write(self.folder(name) / "words.json", json.dumps(learnt, ensure_ascii=False))

    def forget_words(self, name: str) -> None:
        self._refuse_newer(name)
        (self._open(name).path / "words.json").unlink(missing_ok=True)

    def set_asleep(self, name: str, asleep: bool) -> None:
        marker = self.folder(name) / "asleep"
        if asleep:
            self._write(marker, "")
        else:
            marker.unlink(missing_ok=True)

    @contextmanager
    def locked(self, name: str) -> Iterator[ProfileFolder]:
        """Yields the profile's folder under the write lock. The store's other methods would wait for that lock."""
        with writing(self._root):
            yield self._open(name)

    @contextmanager
    def reserve(self, name: str) -> Iterator[Path]:
        """Yields the path for a new profile under the write lock, so that nobody else can take the name."""
        with writing(self._root):
            if ProfileFolder(path := self.folder(name)).is_saved():
                raise UserError(f"There is a profile called {name_of(path)} already. Choose another name.")
            yield path

    def _open(self, name: str) -> ProfileFolder:
        if not self.exists(name):
            raise UserError(
                f"There is no profile called {name}. Choose from: {', '.join(self.names())}; "
                "or make it with `bci-assist profile create`."
            )
        path = self.folder(name)
        return ProfileFolder(path, _default_profile_text() if path.name == DEFAULT else None)

    def _state(self, name: str) -> FolderState:
        with reading(self._root) as may_write:
            folder = self._open(name)
            state = folder.state()
            if may_write and folder.is_saved():
                with suppress(UserError):  # a full disk must not stop it from loading
                    folder.keep(state)
        return state

    def _profile(self, name: str, state: FolderState) -> Profile:
        notices = []
        if state.settings_problem:
            notices += [state.settings_problem, "The last good settings are in use."]
        if state.flicker_held:
            notices.append(FLICKER_HELD)
        if state.calibration_problem:
            which = "The last good" if state.calibration_number else "No"
            notices += [state.calibration_problem, f"{which} calibration is in use."]
        path, notice = self.folder(name), " ".join([*notices, _RESTORE]) if notices else ""
        return Profile(name_of(path), state.settings, state.calibration, (path / "asleep").exists(), notice)

    def _refuse_newer(self, name: str) -> None:
        try:
            self._open(name).state()
        except NewerVersion:
            raise
        except UserError:
            pass

    def _write(self, path: Path, text: str) -> None:
        make_private(self._root)
        write_text(path, text)
