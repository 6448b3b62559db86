"""What a calibration asks of the person."""

from dataclasses import dataclass
from enum import StrEnum


class CueKind(StrEnum):
    """Each but the first is also the word of its annotation."""

    NOTHING = ""
    SWEEP = "sweep"
    LOOK = "look"
    REST = "rest"
    EYES_CLOSED = "eyes-closed"
    BLINK = "blink"
    HOLD = "hold"
    GAZE = "gaze"


# The annotation for the moment at which the cue for a blink really appeared.
CUE_SHOWN = "cue"


@dataclass(frozen=True)
class Cue:
    ask: CueKind
    seconds: float
    instruction: str
    direction: str = ""  # of a look
    hz: float | None = None  # of a sweep
    place: tuple[float, float] | None = None  # of a gaze


@dataclass(frozen=True)
class CalibrationPart:
    """What is recorded in one go. A calibration that was stopped resumes at the start of one."""

    name: str
    steps: tuple[Cue, ...]

    @property
    def seconds(self) -> float:
        return sum(step.seconds for step in self.steps)

    def asks(self, *asks: CueKind) -> bool:
        return any(step.ask in asks for step in self.steps)
