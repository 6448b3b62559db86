"""Following a closure of the eyes while it lasts."""

from bci_assist.values.actions import Tone
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, GestureTimes


class Eyes:
    def __init__(self, times: GestureTimes) -> None:
        self._times = times
        self._onset: float | None = None
        self._announced = Gesture.BLINK

    @property
    def closed(self) -> bool:
        return self._onset is not None

    def closed_for(self, now: float) -> float:
        return 0.0 if self._onset is None else now - self._onset

    def resting(self, now: float) -> bool:
        return self._times.classify(self.closed_for(now)) is Gesture.REST

    def notice(self, event: EyesClosed | EyesOpened) -> None:
        self._onset = event.onset if isinstance(event, EyesClosed) else None
        self._announced = Gesture.BLINK

    def tones(self, now: float) -> list[Tone]:
        """One tone for each threshold that the closure passes."""
        if self._onset is None or (reached := self._times.classify(now - self._onset)) is self._announced:
            return []
        self._announced = reached
        return [Tone(reached)]
