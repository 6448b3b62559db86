"""Stores what the report needs from daily use: flicker exposure, display timing and the daily checks.

Recording never raises, since losing a figure must not stop the person's control. Reading raises if a file is damaged.
"""

import logging
from collections.abc import Callable, Mapping
from functools import cache
from heapq import nlargest
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Origin
from bci_assist.profiles.storage.files import read_text, write_text

log = logging.getLogger(__name__)

KEPT_DAYS = 366
KEPT_FREQUENCIES = 80  # a day; a full sweep has fewer
KEPT_CHECKS = 500


class _Stored(BaseModel):
    # Saving would drop a field that a newer version added, so such a file is left alone.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Exposure(_Stored):
    """One day's exposure to flicker."""

    seconds: float = 0.0  # with any flicker on the screen
    by_hz: dict[float, float] = {}  # seconds; stimuli flicker together, so these add up to more
    contrast: float = 0.0  # the highest


class DisplayTiming(_Stored):
    model_config = ConfigDict(extra="ignore")

    refresh_hz: float
    frames: int = 0
    late_frames: int = 0
    paced_by_display: bool = False


class Usage(_Stored):
    """The content of a profile's usage.json: daily totals for the report."""

    flicker: dict[str, Exposure] = {}  # by ISO date
    display: dict[str, DisplayTiming] = {}  # the day's last measurement


class DailyCheck(_Stored):
    """The result of one short check of a stored calibration."""

    made: str  # ISO 8601
    figures: dict[str, Any]
    origin: Origin = Origin()


class DailyChecks(_Stored):
    checks: list[DailyCheck] = []


Stored = TypeVar("Stored", bound=_Stored)
Entry = TypeVar("Entry")


def record_flicker(folder: Path, day: str, seconds: float, by_hz: Mapping[float, float], contrast: float) -> None:
    def add(usage: Usage) -> None:
        before = usage.flicker.get(day, Exposure())
        totals = dict(before.by_hz)
        for hz, shown_s in by_hz.items():
            totals[round(hz, 2)] = totals.get(round(hz, 2), 0.0) + shown_s
        today = Exposure(
            seconds=round(before.seconds + seconds, 3),
            by_hz={hz: round(totals[hz], 3) for hz in nlargest(KEPT_FREQUENCIES, totals, key=totals.__getitem__)},
            contrast=max(before.contrast, contrast),
        )
        usage.flicker = _latest(usage.flicker | {day: today})

    if seconds > 0:
        _update(folder / "usage.json", Usage, add)


def record_display(folder: Path, day: str, timing: Mapping[str, Any]) -> None:
    def keep(usage: Usage) -> None:
        usage.display = _latest(usage.display | {day: DisplayTiming.model_validate(dict(timing))})

    _update(folder / "usage.json", Usage, keep)


def record_check(folder: Path, made: str, figures: Mapping[str, Any], origin: Origin | None = None) -> None:
    def append(stored: DailyChecks) -> None:
        check = DailyCheck(made=made, figures=dict(figures), origin=origin or Origin())
        stored.checks = [*stored.checks, check][-KEPT_CHECKS:]

    _update(folder / "checks.json", DailyChecks, append)


def read_usage(folder: Path) -> Usage:
    return _read(folder / "usage.json", Usage)


def read_checks(folder: Path) -> list[DailyCheck]:
    """Returns the daily checks, oldest first."""
    return _read(folder / "checks.json", DailyChecks).checks


def _latest(by_day: Mapping[str, Entry]) -> dict[str, Entry]:
    return {day: by_day[day] for day in sorted(by_day)[-KEPT_DAYS:]}


def _read(path: Path, kind: type[Stored]) -> Stored:
    try:
        return kind.model_validate_json(read_text(path)) if path.exists() else kind()
    except ValueError:
        raise UserError(
            f"{path} is damaged or from a newer bci-assist, so nothing is added to it. "
            "Move it out of that folder to begin a new one."
        ) from None


def _update(path: Path, kind: type[Stored], change: Callable[[Stored], None]) -> None:
    try:
        stored = _read(path, kind)
        change(stored)
        write_text(path, stored.model_dump_json())
    except (UserError, ValueError, OSError) as error:
        _warn_once(str(error))


@cache
def _warn_once(message: str) -> None:
    log.warning("%s", message)
