"""Counts the time of flicker and the late frames, for the clinician's report."""

import logging
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from typing import Any

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.profiles.usage import record_display, record_flicker
from bci_assist.values.scene import Scene

log = logging.getLogger(__name__)

SAVE_EVERY_S = 60.0
# A longer tick is a suspended computer, on which nothing flickered.
_LONGEST_TICK_S = 1.0


class ExposureRecorder:
    """Sums the seconds of flicker at each frequency, and adds them to the profile's usage every minute."""

    def __init__(self, store: ProfileStore) -> None:
        self._store, self._name = store, ""
        self._seconds, self._by_hz, self._contrast = 0.0, Counter[float](), 0.0
        self._last = self._saved = 0.0
        self._writer = ThreadPoolExecutor(1)  # a slow disk must not hold up the loop

    def note(self, name: str, scene: Scene, clock: float, timing: Mapping[str, Any]) -> None:
        if name != self._name or clock - self._saved > SAVE_EVERY_S:
            self.save(timing)
            self._name, self._saved = name, clock
        elapsed, self._last = clock - self._last, clock
        if elapsed < _LONGEST_TICK_S and (shown := {target.stimulus for target in scene.targets if target.stimulus}):
            self._seconds, self._contrast = self._seconds + elapsed, max(self._contrast, scene.contrast)
            self._by_hz.update({stimulus.hz: elapsed for stimulus in shown})

    def save(self, timing: Mapping[str, Any]) -> None:
        if self._seconds:
            self._writer.submit(self._write, self._name, self._seconds, dict(self._by_hz), self._contrast, timing)
        self._seconds, self._by_hz, self._contrast = 0.0, Counter(), 0.0

    def close(self) -> None:
        self._writer.shutdown()

    def _write(self, name: str, seconds: float, by_hz: dict[float, float], contrast: float, timing: Any) -> None:
        try:
            folder, day = self._store.folder(name), date.today().isoformat()
            record_flicker(folder, day, seconds, by_hz, contrast)
            record_display(folder, day, timing)
        except UserError as error:
            log.warning("%s", error)
