"""Turns what the tracker believes into events that always come in pairs."""

from bci_assist.decoders.blink.frames import DELAY, FRAME_RATE
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture


class Announcer:
    def __init__(self) -> None:
        self.t = 0.0  # the time of what is said next
        self.origin = 0.0  # the time of frame 0
        self._onset: float | None = None
        self._events: list[EyesClosed | EyesOpened] = []

    @property
    def closed(self) -> bool:
        return self._onset is not None

    def seconds(self, frame: float) -> float:
        """When what shows in this frame happened."""
        return self.origin + max(frame / FRAME_RATE - DELAY, 0.0)

    def close(self, frame: float) -> None:
        if self._onset is None:
            self._onset = self.seconds(frame)
            self._events.append(EyesClosed(self.t, self._onset))

    def open(self, duration: float, gesture: Gesture | None) -> None:
        if self._onset is not None:
            self._events.append(EyesOpened(self.t, self._onset, duration, gesture))
            self._onset = None

    def withdraw(self) -> None:
        if self._onset is not None:
            self.open(self.t - self._onset, None)

    def take(self) -> list[EyesClosed | EyesOpened]:
        events, self._events = self._events, []
        return events
