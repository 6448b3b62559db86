"""Defines the cues of a calibration: what the person is asked to do, and for how long."""

from dataclasses import dataclass
from enum import StrEnum


class CueKind(StrEnum):
    """What a cue asks for. Each value but the first is also the first word of the cue's annotation."""

    NOTHING = ""
    SWEEP = "sweep"  # look at one candidate frequency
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
    """One instruction to the person. Only some kinds use the last three fields."""

    kind: CueKind
    seconds: float
    instruction: str
    direction: str = ""  # the patch to look at, for LOOK
    hz: float | None = None  # for SWEEP
    place: tuple[float, float] | None = None  # for GAZE: from 0 to 1, from the top left


@dataclass(frozen=True)
class CalibrationPart:
    """A run of cues that is recorded as one file. A stopped calibration resumes at the start of a part."""

    name: str
    steps: tuple[Cue, ...]

    @property
    def seconds(self) -> float:
        return sum(step.seconds for step in self.steps)

    def has_cue(self, *kinds: CueKind) -> bool:
        return any(step.kind in kinds for step in self.steps)
