"""Gathers all that a report is made from."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration, Origin
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore
from bci_assist.profiles.usage import DailyCheck, Usage, read_checks, read_usage

Read = TypeVar("Read")


@dataclass(frozen=True)
class ReportData:
    """One profile's settings, calibrations, usage and daily checks."""

    name: str
    settings: Settings
    calibration: Calibration  # the one in use
    history: list[Calibration]  # oldest first; simulated ones only if the one in use is
    usage: Usage
    checks: list[DailyCheck]
    notices: list[str]  # what could not be read

    @property
    def likely_simulated(self) -> bool:
        """Whether the calibration is of unknown origin while the profile's source is the simulated person."""
        return Origin() in self.calibration.origins and self.settings.source.spec == "simulated"


def gather(store: ProfileStore, name: str) -> ReportData:
    """Reads a profile's data. A damaged part becomes a notice, so that the rest is still reported."""
    profile = store.load_or_last_good(name)
    notices = [profile.notice] if profile.notice else []

    def unless_damaged(read: Callable[[], Read], nothing: Read) -> Read:
        try:
            return read()
        except UserError as error:
            notices.append(str(error))
            return nothing

    usage = unless_damaged(lambda: read_usage(store.folder(name)), Usage())
    checks = unless_damaged(lambda: read_checks(store.folder(name)), list[DailyCheck]())
    history = [each for each in store.calibrations(name) if each.simulated == profile.calibration.simulated]
    return ReportData(profile.name, profile.settings, profile.calibration, history, usage, checks, notices)


def local_time(made: str) -> str:
    """Formats an ISO timestamp in local time. Any other text is returned as it is."""
    try:
        return datetime.fromisoformat(made).astimezone().strftime("%Y-%m-%d %H:%M")
    except ValueError:
        return made
