"""Stores the recordings and result of a live calibration."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from bci_assist.calibration.trials import NamedRecording
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration, parse_calibration
from bci_assist.profiles.home import make_private
from bci_assist.profiles.storage.files import read_text, write_text
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.recordings.edf.writer import write_edf
from bci_assist.values.cues import CalibrationPart
from bci_assist.values.eeg import Recording, StreamInfo

# By then the electrodes have probably been off.
RESUMABLE_FOR = timedelta(hours=4)
_STAMP = "%Y-%m-%d-%H%M%S"
_RESULT, _SETUP = "result.json", "setup.txt"


class CalibrationSession:
    """The recordings of one live calibration, in a folder of their own, so that it can be stopped and resumed."""

    def __init__(
        self,
        profile_folder: Path,
        plan: str,
        parts: Sequence[CalibrationPart],
        info: StreamInfo,
        resume: bool,
        leds: bool = False,
    ) -> None:
        self._names = [f"{i}-{re.sub('[^a-z0-9]+', '-', part.name.lower())}.edf" for i, part in enumerate(parts, 1)]
        self.recordings: list[NamedRecording] = []
        self.folder = profile_folder / "sittings" / f"{datetime.now():{_STAMP}}-{plan}"
        oldest = f"{datetime.now() - RESUMABLE_FOR:{_STAMP}}"
        last = max(self.folder.parent.glob(f"*-{plan}"), default=None)
        self._info, self._setup = info, f"{info}\n{sorted({step.hz or 0 for part in parts for step in part.steps})}\n"
        self._setup += "leds\n" * leds
        if resume and last and last.name > oldest and not (last / _RESULT).exists():
            self._resume(last)

    def add(self, recording: Recording) -> None:
        path = make_private(self.folder) / self._names[len(self.recordings)]
        write_text(self.folder / _SETUP, self._setup)
        write_edf(path, recording)
        self.recordings.append((path.name, recording))

    def conclude(self, result: Calibration) -> None:
        write_text(self.folder / _RESULT, result.model_dump_json())

    def _resume(self, folder: Path) -> None:
        """Loads the finished parts, but only if the electrodes, kind of light and frequencies are the same."""
        with suppress(UserError):
            for name in self._names if read_text(folder / _SETUP) == self._setup else ():
                self.recordings.append((name, replace(read_edf(folder / name, annotations=True), info=self._info)))
                self.folder = folder


def last_result(profile_folder: Path) -> Calibration:
    """Returns the result of the latest live calibration, whether or not it was taken into use."""
    if not (path := max(profile_folder.glob(f"sittings/*/{_RESULT}"), default=None)):
        raise UserError("This profile has no result of a live calibration to accept. Calibrate it first.")
    return parse_calibration(read_text(path), str(path))
