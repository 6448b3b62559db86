"""Defines the intents: the events that the decoders find in the EEG, and that control acts on.

Every `t` is the time of the decision, in seconds from the stream's first sample. A "look" is a period in which the
person looks at one flickering stimulus.
"""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True)
class SsvepEstimate:
    """One update of an SSVEP decoder, with an entry for each stimulus. It holds until the next."""

    t: float
    detected: tuple[bool, ...]
    strengths: tuple[float, ...]  # 0 to 1
    ended_at: float | None = None  # on the first estimate after a look: when it really ended, if that is known
    # Each stimulus's log-likelihood ratio against none, from this update's samples alone, if the decoder can tell.
    evidence: tuple[float, ...] | None = None

    @property
    def look(self) -> int | None:
        """The index of the strongest detected stimulus, if any is detected."""
        found = [i for i, detected in enumerate(self.detected) if detected]
        return max(found, key=self.strengths.__getitem__, default=None)


@dataclass(frozen=True)
class SynchronyEstimate:
    """The synchronisation index over the last 3 s, for each frequency of Saravanakumar and Reddy's keyboard."""

    t: float
    indices: tuple[float, ...]


@dataclass(frozen=True)
class GazeEstimate:
    """Where the person has looked for the last 4 s, from 0 to 1, from the top left of the lights' rectangle."""

    t: float
    x: float
    y: float


class Gesture(StrEnum):
    """What an eye closure means, which depends on its duration. They are listed from shortest to longest."""

    BLINK = "blink"
    HOLD = "hold"  # a held blink: click or choose
    LONG_CLOSURE = "long-closure"  # menu or back
    REST = "eyes-rested"  # does nothing


# On a screen that cannot be seen, this many long closures within this time call for help.
DISTRESS_CLOSURES, DISTRESS_WITHIN_S = 3, 25.0


@dataclass(frozen=True)
class GestureTimes:
    """The shortest eye closure, in seconds, that counts as each gesture."""

    hold: float = 0.5
    long_closure: float = 2.0
    rest: float = 6.0

    def classify(self, duration: float) -> Gesture:
        if duration < self.hold:
            return Gesture.BLINK
        if duration < self.long_closure:
            return Gesture.HOLD
        return Gesture.LONG_CLOSURE if duration < self.rest else Gesture.REST


@dataclass(frozen=True)
class EyesClosed:
    """The eyes seem to have closed. Exactly one `EyesOpened` follows."""

    t: float
    onset: float


@dataclass(frozen=True)
class EyesOpened:
    """The eyes have opened after a closure that began at `onset`."""

    t: float
    onset: float
    duration: float
    gesture: Gesture | None  # None: it was no closure after all, or the signal broke off


@dataclass(frozen=True)
class SignalChange:
    """The signal has become faulty, or has recovered."""

    t: float
    fault: str | None  # why nothing can be decoded; None when the signal is good again
    blink_fault: str | None = None  # why blinks cannot be decoded, if only they are affected


@dataclass(frozen=True)
class Reliability:
    """A change in whether the SSVEP evidence can be trusted. While it cannot, no look is reported."""

    t: float
    doubt: str | None  # the cause, as a clause for a carer, such as "O2 is far noisier than the other electrodes"


@dataclass(frozen=True)
class HighlightShown:
    """The overlay reports that the highlight with this number appeared on the screen at `t`."""

    t: float
    highlight: int


@dataclass(frozen=True)
class ReactionTime:
    """The delay from a highlight's appearance to the onset of the blink that answers it."""

    mean_s: float = 0.35
    jitter_s: float = 0.07


Intent = (
    SsvepEstimate
    | SynchronyEstimate
    | GazeEstimate
    | EyesClosed
    | EyesOpened
    | SignalChange
    | Reliability
    | HighlightShown
)
