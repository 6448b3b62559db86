"""A closure of the eyes that is in progress, and the events that report it."""

from dataclasses import dataclass

from bci_assist.decoders.blink.edges import TURN, Edge
from bci_assist.decoders.blink.frames import DELAY, FRAME_RATE
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture


@dataclass(eq=False)
class Closure:
    """A closing edge that waits for its opening."""

    closing: Edge
    may_act: bool = True  # False: it can end as an ordinary blink or as a rest, but not as a command
    reversed_guess: bool = False  # its closing was first taken for the opening of something else
    beneath: float = 0.0  # the size of an unfinished closure on top of which this one began
    checked: bool = False  # it has been decided whether it keeps the pointer waiting
    partial: Edge | None = None  # the last opening that was too small to end it
    bump: Edge | None = None  # the last further closing that was too small to be a new closure

    def note_bump(self, edge: Edge) -> None:
        self.bump = edge
        partial = _just_before(self.partial, edge)
        if partial and min(edge.size, partial.size) > 0.3 * self.closing.size:
            self.may_act = False  # a flutter of blinks that never quite open

    def start_of(self, opening: Edge) -> float:
        """Returns where an opening began, allowing for one that came in two parts."""
        partial = _just_before(self.partial, opening)
        return partial.start if partial and not _just_before(self.bump, opening) else opening.start

    def ends_with(self, opening: Edge, blink_size: float) -> bool:
        """Takes an edge in the opening direction, and returns whether the eyes are open after it."""
        self.partial = opening
        if _just_before(self.closing, opening):
            # The gaze often rises during a blink, and then the trace comes only part of the way back.
            return opening.size >= min(0.35 * self.closing.size, 0.6 * blink_size)
        bump = _just_before(self.bump, opening)
        return opening.size - (bump.size if bump else 0.0) >= 0.5 * self.closing.size

    def can_act_on(self, opening: Edge) -> bool:
        """Whether it may be a command. An opening that also undoes the closure beneath only ends a squeeze."""
        return self.may_act and not (self.beneath and opening.size > self.closing.size + self.beneath / 2)


def _just_before(earlier: Edge | None, edge: Edge) -> Edge | None:
    return earlier if earlier and edge.start - earlier.end < TURN else None


class ClosureReporter:
    """Queues `EyesClosed` and `EyesOpened` events, so that they always come in pairs."""

    def __init__(self) -> None:
        self.t = 0.0  # the time of the next event
        self.origin = 0.0  # the time of frame 0
        self._onset: float | None = None
        self._events: list[EyesClosed | EyesOpened] = []

    @property
    def closed(self) -> bool:
        return self._onset is not None

    def seconds(self, frame: float) -> float:
        """Returns the time at which what shows in this frame happened."""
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
