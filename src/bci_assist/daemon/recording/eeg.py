"""Records the EEG to EDF files, if the profile asks for that."""

from collections.abc import Iterable
from datetime import datetime

from bci_assist.decoders.events import Event
from bci_assist.errors import UserError
from bci_assist.profiles.home import make_private
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.recordings.edf.writer import EdfRecorder
from bci_assist.values.eeg import Annotation, Chunk, StreamInfo
from bci_assist.values.options import ScreenName

_FILE_S = 3600.0


class EegRecorder:
    """Writes one file for each hour. Its annotations say what was decoded, and never what was typed."""

    def __init__(self, store: ProfileStore) -> None:
        self._store = store
        self._recorder: EdfRecorder | None = None
        self._recording_of: tuple[str, StreamInfo] | None = None
        self._screen: ScreenName | None = None
        self._began, self._problem = 0.0, ""

    @property
    def problem(self) -> str:
        return self._problem or (self._recorder.problem if self._recorder else "")

    def add(self, profile: Profile, info: StreamInfo, chunk: Chunk) -> None:
        wanted, t = (profile.name, info) if profile.settings.recording.enabled else None, chunk.start / info.rate
        if wanted != self._recording_of or (wanted and t - self._began > _FILE_S):
            self.close()
            self._recording_of, self._began, self._screen, self._problem = wanted, t, None, ""
            try:
                if wanted:
                    folder = make_private(self._store.folder(profile.name) / "recordings")
                    self._recorder = EdfRecorder(folder / f"{datetime.now():%Y-%m-%d-%H%M%S}.edf", info)
            except UserError as error:
                self._problem = str(error)
        if self._recorder:
            self._recorder.add(chunk)

    def annotate(self, events: Iterable[Event], screen: ScreenName, t: float) -> None:
        """Annotates the events. Each text starts with `decoded`, so that it is never calibrated on as a true label."""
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
