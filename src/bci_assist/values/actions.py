"""What control asks of the desktop, and what the desktop tells control."""

from dataclasses import dataclass, field

from bci_assist.values.eeg import Annotation
from bci_assist.values.geometry import Point
from bci_assist.values.intents import Gesture, ReactionTime


@dataclass(frozen=True)
class MoveTo:
    point: Point


@dataclass(frozen=True)
class Click:
    point: Point
    button: str = "left"
    count: int = 1


@dataclass(frozen=True)
class Press:
    """The left button goes down, and stays down."""

    point: Point


@dataclass(frozen=True)
class Release:
    point: Point | None  # None: wherever the pointer is


@dataclass(frozen=True)
class Scroll:
    """In notches of the wheel, to the right and downwards."""

    dx: int
    dy: int


@dataclass(frozen=True)
class Activate:
    window: int


@dataclass(frozen=True)
class Alarm:
    on: bool


@dataclass(frozen=True)
class Tone:
    """The eyes have been closed long enough for this gesture."""

    gesture: Gesture


# Typed text is private, so it stays out of every repr, and so out of any log or traceback.
@dataclass(frozen=True)
class TypeText:
    text: str = field(repr=False)


@dataclass(frozen=True)
class Keystroke:
    key: str = field(repr=False)
    modifiers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Speak:
    text: str = field(repr=False)
    language: str


@dataclass(frozen=True)
class Learn:
    text: str = field(repr=False)


@dataclass(frozen=True)
class KeepPhrase:
    text: str = field(repr=False)


@dataclass(frozen=True)
class PracticeResult:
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
    """The person has asked for the daily check."""


@dataclass(frozen=True)
class Cued:
    note: Annotation


@dataclass(frozen=True)
class CuesEnded:
    finished: bool


CueAction = StartCheck | Cued | CuesEnded
KeptAction = Learn | KeepPhrase | PracticeResult
PointerAction = MoveTo | Click | Press | Release | Scroll
Action = PointerAction | Activate | Alarm | Tone | TypeText | Keystroke | Speak | KeptAction | CueAction


@dataclass(frozen=True)
class PointerState:
    position: Point
    by_hand: bool = False  # somebody else has moved it, or is using its buttons
