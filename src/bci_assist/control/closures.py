"""Follows the eye closures that matter whichever screen is up."""

from bci_assist.values.actions import Tone
from bci_assist.values.intents import (
    DISTRESS_CLOSURES,
    DISTRESS_WITHIN_S,
    EyesClosed,
    EyesOpened,
    Gesture,
    GestureTimes,
)


class ClosureTracker:
    """Tracks the current eye closure, and gives the tones that tell the person how long it has lasted."""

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

    def handle(self, event: EyesClosed | EyesOpened) -> None:
        self._onset = event.onset if isinstance(event, EyesClosed) else None
        self._announced = Gesture.BLINK

    def tones(self, now: float) -> list[Tone]:
        """Returns a tone if the closure has just passed the threshold of another gesture."""
        if self._onset is None or (reached := self._times.classify(now - self._onset)) is self._announced:
            return []
        self._announced = reached
        return [Tone(reached)]


DISTRESS_HINT = "To call for help, close your eyes until the second tone, three times."


class DistressSignal:
    """Detects a call for help that needs no screen: three long closures in a short time.

    A closure that lasts into rest restarts the count, since the person may be dozing.
    """

    def __init__(self) -> None:
        self._closed_at: list[float] = []

    def is_called_by(self, opening: EyesOpened) -> bool:
        if opening.gesture is Gesture.REST:
            self._closed_at = []
        elif opening.gesture is Gesture.LONG_CLOSURE:
            self._closed_at = [*(t for t in self._closed_at if opening.t - t < DISTRESS_WITHIN_S), opening.onset]
        if called := len(self._closed_at) >= DISTRESS_CLOSURES:
            self._closed_at = []
        return called
