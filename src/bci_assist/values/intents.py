"""What the decoders say. Every `t` is when the decision was made, in seconds from the stream's first sample."""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True)
class SsvepEstimate:
    """One update of an SSVEP decoder, with an entry for each stimulus. It holds until the next."""

    t: float
    detected: tuple[bool, ...]
    strengths: tuple[float, ...]  # 0 to 1
    ended_at: float | None = None  # on the first reading after a look: when it really ended, if the decoder can tell
    # Each stimulus's log-likelihood ratio against none, from this update's samples alone, if the decoder can tell.
    evidence: tuple[float, ...] | None = None

    @property
    def look(self) -> int | None:
        """The strongest of the detected stimuli."""
        found = [i for i, detected in enumerate(self.detected) if detected]
        return max(found, key=self.strengths.__getitem__, default=None)


@dataclass(frozen=True)
class SynchronyEstimate:
    """The keyboard paper's index over the last 3 s, for each of that keyboard's frequencies."""

    t: float
    indices: tuple[float, ...]


@dataclass(frozen=True)
class GazeEstimate:
    """Where the person has looked for the last 4 s: from 0 to 1, from the top left of the lights' frame."""

    t: float
    x: float
    y: float


class Gesture(StrEnum):
    BLINK = "blink"
    HOLD = "hold"
    LONG_CLOSURE = "long-closure"
    REST = "eyes-rested"


@dataclass(frozen=True)
class GestureTimes:
    """How long the eyes stay closed, in seconds, for each gesture to begin."""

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
    """The lids seem to have closed. Exactly one `EyesOpened` follows."""

    t: float
    onset: float


@dataclass(frozen=True)
class EyesOpened:
    t: float
    onset: float
    duration: float
    gesture: Gesture | None  # None: it was no closure after all, or the signal broke off


@dataclass(frozen=True)
class SignalChange:
    t: float
    fault: str | None  # why nothing can be decoded; None when the signal is good again
    blink_fault: str | None = None  # why blinks alone cannot be


@dataclass(frozen=True)
class Reliability:
    """A change in whether the SSVEP evidence can be trusted. While it cannot, no look is reported."""

    t: float
    doubt: str | None  # the cause, as a clause for a carer, such as "O2 is far noisier than the other electrodes"


@dataclass(frozen=True)
class HighlightShown:
    """The overlay's word that a highlight appeared at `t`."""

    t: float
    highlight: int


@dataclass(frozen=True)
class ReactionTime:
    """From a highlight's appearing to the onset of the blink that answers it."""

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
