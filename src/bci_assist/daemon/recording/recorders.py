"""Counts flicker and late frames for the report, and records the EEG of those who have asked for that."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from typing import Any

from bci_assist.decoders.events import Event
from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.profiles.usage import note_display, note_flicker
from bci_assist.recordings.edf.writer import EdfRecorder
from bci_assist.values.eeg import Annotation, Chunk, StreamInfo
from bci_assist.values.scene import Scene

log = logging.getLogger(__name__)

SAVE_EVERY_S = 60.0
# A longer tick is a suspended computer, on which nothing flickered.
_LONGEST_TICK_S = 1.0
_FILE_S = 3600.0


class ExposureRecorder:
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
            note_flicker(folder, day, seconds, by_hz, contrast)
            note_display(folder, day, timing)
        except UserError as error:
            log.warning("%s", error)


class EegRecorder:
    """A file for each hour. Its annotations say what was decoded, and never what was typed."""

    def __init__(self, store: ProfileStore) -> None:
        self._store = store
        self._recorder: EdfRecorder | None = None
        self._of: tuple[str, StreamInfo] | None = None
        self._began, self._screen, self._problem = 0.0, "", ""

    @property
    def problem(self) -> str:
        return self._problem or (self._recorder.problem if self._recorder else "")

    def add(self, profile: Profile, info: StreamInfo, chunk: Chunk) -> None:
        wanted, t = (profile.name, info) if profile.settings.recording.enabled else None, chunk.start / info.rate
        if wanted != self._of or (wanted and t - self._began > _FILE_S):
            self.close()
            self._of, self._began, self._screen, self._problem = wanted, t, "", ""
            try:
                if wanted:
                    folder = make_private(self._store.folder(profile.name) / "recordings")
                    self._recorder = EdfRecorder(folder / f"{datetime.now():%Y-%m-%d-%H%M%S}.edf", info)
            except UserError as error:
                self._problem = str(error)
        if self._recorder:
            self._recorder.add(chunk)

    def annotate(self, events: Iterable[Event], screen: str, t: float) -> None:
        """`decoded` comes first, so that nobody calibrates on the decoder's own word by mistake."""
        if not self._recorder:
            return
        if screen != self._screen:
            self._screen = screen
            self._recorder.annotate(Annotation(t, 0.0, f"screen {screen}"))
        for event in events:
            if event["event"] == "look":
                self._recorder.annotate(Annotation(event["t"], 0.0, f"decoded look {event['hz'] or 'none'}"))
            elif "onset" in event:
                self._recorder.annotate(Annotation(event["onset"], event["duration"], f"decoded {event['event']}"))

    def close(self) -> None:
        if self._recorder:
            self._recorder.close()
        self._recorder = None
