"""Defines the scene, which is a complete description of what the overlay shows."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from bci_assist.values.geometry import Monitor, Point, Rect
from bci_assist.values.stimulus import Stimulus


class TargetMark(StrEnum):
    """The state that a key's colour shows, such as that of a modifier."""

    NONE = ""
    READY = "ready"
    ON = "on"
    LOCKED = "locked"
    CHOSEN = "chosen"


@dataclass(frozen=True)
class Target:
    """Something to look at: a direction's patch, or a key if it has a `cap`."""

    name: str
    stimulus: Stimulus | None  # None: it does not flicker
    rect: Rect  # the flickering area
    badge: Rect  # the area beside it that shows its name and the decoder's feedback
    lit: bool = False  # it is highlighted
    detected: bool = False
    strength: float = 0.0
    cap: Rect | None = None  # the key cap, which encloses both and takes the colour of the highlight or the mark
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
    """A steady background with one line of text. If the text is too long, its start is cut off."""

    rect: Rect
    text: str = ""
    side_text: str = ""  # smaller text, at the right
    prominent: bool = False  # large and bright, to be seen from across the room


class Line(NamedTuple):
    """A thin steady line, such as an edge of the grid."""

    start: Point
    end: Point


class CloseUp(NamedTuple):
    """A live picture of the screen area `source`, drawn in `rect`, with the pointer's position marked."""

    rect: Rect
    source: Rect
    pointer: Point


@dataclass(frozen=True)
class Scene:
    """Everything that the overlay and the LED frame show until the next scene arrives."""

    targets: tuple[Target, ...] = ()
    contrast: float = 1.0  # the peak-to-peak change of relative luminance
    notice: str = ""
    warning: bool = False  # the notice needs a carer's attention
    clicked: Point | None = None  # the last click, marked for a moment since the person's eyes were closed
    panels: tuple[Panel, ...] = ()
    highlight: int = 0  # the number of the current highlight, so that the overlay can report when it appeared
    lines: tuple[Line, ...] = ()
    views: tuple[CloseUp, ...] = ()
    hint: str = ""  # what the next held blink will do
    hint_at_left: bool = False  # keeps the hint away from the pointer
    monitor: Monitor | None = None  # the monitor that shows the notice and the hint
    leds: bool = False  # the LED frame is connected

    @property
    def flickers(self) -> bool:
        return any(target.stimulus for target in self.targets)

    def is_on_led(self, target: Target) -> bool:
        """Whether an LED flickers for this target, so that the screen shows only its badge."""
        return self.leds and bool(target.led)
