"""Lays out the four lights from whose responses the gaze position is estimated."""

import math
from functools import lru_cache

from bci_assist.stimuli.layouts import BADGE_DEPTH, BADGE_LENGTH, at_side
from bci_assist.stimuli.limits import FIELD_HEIGHT, FIELD_WIDTH, within_limits
from bci_assist.values.gaze import LIGHTS
from bci_assist.values.geometry import DIRECTIONS, Display, Point, Rect
from bci_assist.values.scene import Line, Target
from bci_assist.values.stimulus import Stimulus

# The lights are seen in peripheral vision, so they are as large as the flash limit allows.
SHARE_OF_SIDE = 0.6
DEPTH_PX = 72
GRID = 8
GRID_SPAN = (0.15, 0.85)
_SHRINK_STEP = 0.97
_CORNERS = 36


def gaze_frame(display: Display, square_px: float) -> Rect:
    """Returns the rectangle that the lights surround: a square in the middle, or the screen if `square_px` is 0."""
    side = min(round(square_px * display.scale), *display.screen[2:])
    return Rect.around(*display.screen.centre, side, side) if side else display.screen


def point_in(frame: Rect, x: float, y: float) -> Point:
    """Converts a position from 0 to 1 in the frame to pixels."""
    return Point(round(frame.x + x * (frame.width - 1)), round(frame.y + y * (frame.height - 1)))


def grid_places() -> list[tuple[float, float]]:
    """Returns the positions that a gaze calibration cues."""
    low, high = GRID_SPAN
    steps = [round(low + (high - low) * i / (GRID - 1), 3) for i in range(GRID)]
    return [(x, y) for y in steps for x in steps]


@lru_cache(maxsize=8)
def gaze_lights(frame: Rect, frequencies: tuple[float, ...], display: Display, contrast: float) -> tuple[Target, ...]:
    """Returns the four lights, thinned until they are within the flash limit."""
    depth = DEPTH_PX * display.scale
    while True:
        lights = tuple(
            _light(name, hz, frame, round(depth), display) for name, hz in zip(LIGHTS, frequencies, strict=True)
        )
        if depth < 2 or within_limits([light.rect for light in lights], display, contrast):
            return lights
        depth *= _SHRINK_STEP


def circle(centre: Point, radius: float) -> tuple[Line, ...]:
    """Returns a dashed circle, which hides little."""
    angles = (2 * math.pi * i / _CORNERS for i in range(_CORNERS))
    points = [Point(round(centre.x + radius * math.cos(a)), round(centre.y + radius * math.sin(a))) for a in angles]
    return tuple(map(Line, points[::2], points[1::2]))


def _light(name: str, hz: float, frame: Rect, depth: int, display: Display) -> Target:
    upright = bool(DIRECTIONS[name][0])
    length = round(SHARE_OF_SIDE * (frame.height if upright else frame.width))
    depth = depth * FIELD_WIDTH // FIELD_HEIGHT if upright else depth
    badge = at_side(frame, name, round(BADGE_LENGTH * display.scale), round(BADGE_DEPTH * display.scale), depth)
    return Target(name, Stimulus.periodic(hz), at_side(frame, name, length, depth, 0), badge, led=name)
