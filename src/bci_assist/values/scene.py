"""What the overlay shows."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from bci_assist.values.geometry import Monitor, Point, Rect
from bci_assist.values.stimulus import Stimulus


class TargetMark(StrEnum):
    NONE = ""
    READY = "ready"
    ON = "on"
    LOCKED = "locked"
    CHOSEN = "chosen"


@dataclass(frozen=True)
class Target:
    """Something to look at: a direction's patch, or a key if it has a cap."""

    name: str
    stimulus: Stimulus | None  # None: it is steady
    rect: Rect  # the flickering area
    badge: Rect  # beside it: its name, and what the decoder makes of it
    lit: bool = False
    detected: bool = False
    strength: float = 0.0
    cap: Rect | None = None  # round both; it takes the colour of the highlight or the mark
    label: str = ""
    mark: TargetMark = TargetMark.NONE
    checkered: bool = False
    led: str = ""  # the side whose LED can flicker in its place

    @property
    def hz(self) -> float | None:
        """The frequency that `status` and `watch` give for it."""
        return self.stimulus.hz if self.stimulus else None


@dataclass(frozen=True)
class Panel:
    """A steady background with one line of text, whose end stays in sight."""

    rect: Rect
    text: str = ""
    aside: str = ""  # smaller, at the right
    loud: bool = False  # to be seen from across the room


class Line(NamedTuple):
    start: Point
    end: Point


class CloseUp(NamedTuple):
    """A picture of `source`, with the pointer's place marked."""

    rect: Rect
    source: Rect
    pointer: Point


@dataclass(frozen=True)
class Scene:
    targets: tuple[Target, ...] = ()
    contrast: float = 1.0  # the swing of relative luminance
    notice: str = ""
    warning: bool = False  # the notice needs a carer's attention
    clicked: Point | None = None  # shown for a moment, since the person's eyes were closed
    panels: tuple[Panel, ...] = ()
    highlight: int = 0  # the number of the highlight that is on, so that the overlay can say when it appeared
    lines: tuple[Line, ...] = ()
    views: tuple[CloseUp, ...] = ()
    hint: str = ""  # what the next held blink will do
    hint_at_left: bool = False  # away from the pointer
    monitor: Monitor | None = None  # the one for the notice and the hint
    leds: bool = False  # the LED frame is there

    @property
    def flickers(self) -> bool:
        return any(target.stimulus for target in self.targets)

    def by_led(self, target: Target) -> bool:
        """Then the screen shows its badge alone."""
        return self.leds and bool(target.led)
