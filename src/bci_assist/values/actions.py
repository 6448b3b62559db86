"""Defines the actions that control returns, for the daemon and the desktop to carry out."""

from dataclasses import dataclass, field

from bci_assist.values.eeg import Annotation
from bci_assist.values.geometry import Point
from bci_assist.values.intents import Gesture, ReactionTime


@dataclass(frozen=True)
class MoveTo:
    """Puts the pointer at a place, in physical pixels."""

    point: Point


@dataclass(frozen=True)
class Click:
    """Moves to a place and clicks there. A count of 2 is a double click."""

    point: Point
    button: str = "left"
    count: int = 1


@dataclass(frozen=True)
class Press:
    """Presses the left button and keeps it down, to start a drag."""

    point: Point


@dataclass(frozen=True)
class Release:
    """Lets the left button up, which ends a drag."""

    point: Point | None  # None: wherever the pointer is


@dataclass(frozen=True)
class Scroll:
    """Turns the wheel by a number of notches. Positive is to the right and downwards."""

    dx: int
    dy: int


@dataclass(frozen=True)
class Activate:
    """Raises and focuses the window with this id."""

    window: int


@dataclass(frozen=True)
class Alarm:
    """Starts or stops the sound of a call for help."""

    on: bool


@dataclass(frozen=True)
class Tone:
    """Plays the tone that says that the eyes have been closed long enough for this gesture."""

    gesture: Gesture


# Typed text is private, so it stays out of every repr, and so out of any log or traceback.
@dataclass(frozen=True)
class TypeText:
    """Types text as it is, whatever the keyboard layout. The text is private, so it has no repr."""

    text: str = field(repr=False)


@dataclass(frozen=True)
class Keystroke:
    """Presses and releases one key, a character or one of `keys.NAMED_KEYS`, with these modifiers held."""

    key: str = field(repr=False)
    modifiers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Speak:
    """Says text aloud. The text is private, so it has no repr."""

    text: str = field(repr=False)
    language: str


@dataclass(frozen=True)
class Learn:
    """Adds text that the person typed to their word predictor."""

    text: str = field(repr=False)


@dataclass(frozen=True)
class KeepPhrase:
    """Saves text as one of the person's ready-made phrases."""

    text: str = field(repr=False)


@dataclass(frozen=True)
class PracticeResult:
    """The score of one typing practice, to be stored."""

    task: str
    keys: int
    selections: int
    right: int
    seconds: float
    choosing_s: float  # without the pauses
    finished: bool
    reaction: ReactionTime | None


@dataclass(frozen=True)
class StartCheck:
    """Starts the daily check, a short calibration that the person has asked for."""


@dataclass(frozen=True)
class Cued:
    """Adds the annotation of a calibration cue to the recording."""

    note: Annotation


@dataclass(frozen=True)
class CuesEnded:
    """Reports that a part of a calibration has finished or was stopped."""

    finished: bool


CueAction = StartCheck | Cued | CuesEnded
StorageAction = Learn | KeepPhrase | PracticeResult
PointerAction = MoveTo | Click | Press | Release | Scroll
Action = PointerAction | Activate | Alarm | Tone | TypeText | Keystroke | Speak | StorageAction | CueAction


@dataclass(frozen=True)
class PointerState:
    """Where the real pointer is, as the desktop reports it to control."""

    position: Point
    by_hand: bool = False  # somebody is moving the mouse, or using its buttons
