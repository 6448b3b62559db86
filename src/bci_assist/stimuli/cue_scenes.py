"""Draws the cues of a calibration, and the ball task."""

import math
from collections.abc import Mapping
from dataclasses import replace

from bci_assist.stimuli.gaze_lights import circle, gaze_lights, point_in
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.stimuli.leds import LOWEST_LED_HZ
from bci_assist.values.cues import Cue, CueKind
from bci_assist.values.gaze import GazeLights
from bci_assist.values.geometry import DIRECTIONS, Display, Point, Rect
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import Line, Panel, Scene, Target
from bci_assist.values.stimulus import Stimulus

# In pixels at 96 dpi.
HEADING_PX = (1000, 40)
CUE_PX = (220, 120)
ARROW_GROUND_PX = 150
GAZE_CUE_PX = 24
_LABELS = {
    CueKind.NOTHING: "+",
    CueKind.REST: "+",
    CueKind.EYES_CLOSED: "Close",
    CueKind.BLINK: "Blink",
    CueKind.HOLD: "Hold",
}


def cue_scene(
    step: Cue,
    lit: bool,
    stimuli: Mapping[str, Stimulus],
    progress: tuple[float, float],
    display: Display,
    contrast: float,
) -> Scene:
    """Returns the scene for one cue. `progress` is the seconds that are done, and those of the whole calibration."""
    centre, lines, panels = display.screen.centre, list[Line](), list[Panel]()
    swept = Stimulus.periodic(step.hz) if step.hz else None
    # As in use, every stimulus flickers during looks and rest, so that what leaks from the others is learnt too.
    steering = step.kind in (CueKind.LOOK, CueKind.REST)
    targets = list(PointerLayout(PatchLayout.EDGES, stimuli if steering else {}, display, contrast).targets(centre))
    if step.kind is CueKind.LOOK:
        targets = [replace(target, lit=target.name == step.direction) for target in targets]
        lines += _arrow(centre, step.direction, display)
        panels.append(Panel(Rect.around(*centre, *[round(ARROW_GROUND_PX * display.scale)] * 2)))
    elif step.direction:  # a sweep on that side's LED, or the gap between two of its frequencies
        slowest = {step.direction: Stimulus.periodic(LOWEST_LED_HZ)}
        (led,) = PointerLayout(PatchLayout.EDGES, slowest, display, contrast).targets(centre)
        targets.append(replace(led, stimulus=swept, lit=True))
    elif swept:
        (patch,) = PointerLayout(PatchLayout.EDGES, {"up": swept}, display, contrast).targets(centre)
        rect = Rect.around(*centre, *patch.rect[2:])
        cap = rect.grown(round(8 * display.scale))
        targets.append(Target(CueKind.SWEEP.value, swept, rect, Rect(*cap[:2], 1, 1), cap=cap))
    else:
        cap = Rect.around(*centre, round(CUE_PX[0] * display.scale), round(CUE_PX[1] * display.scale))
        name, timed = step.kind.value or "wait", step.kind in (CueKind.BLINK, CueKind.HOLD)
        badge = cap.grown(-cap.height // 4)
        targets.append(Target(name, None, badge, badge, lit and timed, cap=cap, label=_LABELS[step.kind]))
    heading, bar = _heading(step.instruction, *progress, display)
    return Scene(tuple(targets), contrast, panels=(heading, *panels), lines=(*lines, *bar))


def gaze_cue_scene(
    place: tuple[float, float], frame: Rect, lights: GazeLights, display: Display, contrast: float
) -> Scene:
    """Returns the gaze lights and a cross to look at. A heading would cover places and draw the eyes."""
    cap = Rect.around(*point_in(frame, *place), *[round(GAZE_CUE_PX * display.scale)] * 2)
    cue = Target(CueKind.GAZE.value, None, cap, cap, lit=True, cap=cap, label="+")
    return Scene((*gaze_lights(frame, lights.frequencies, display, contrast), cue), contrast)


def _heading(instruction: str, done_s: float, total_s: float, display: Display) -> tuple[Panel, list[Line]]:
    screen = display.screen
    width, height = min(round(HEADING_PX[0] * display.scale), screen.width), round(HEADING_PX[1] * display.scale)
    rect = Rect.around(screen.centre.x, screen.y + 0.22 * screen.height, width, height)
    if not total_s:
        return Panel(rect, instruction), []
    bar = Line(Point(rect.x, rect.bottom), Point(rect.x + round(width * done_s / total_s), rect.bottom))
    return Panel(rect, instruction, f"{math.ceil((total_s - done_s) / 60)} min left"), [bar]


def _arrow(centre: Point, direction: str, display: Display) -> list[Line]:
    (dx, dy), reach = DIRECTIONS[direction], round(60 * display.scale)
    tip, tail = (Point(centre.x + sign * dx * reach, centre.y + sign * dy * reach) for sign in (1, -1))
    barbs = (Point(centre.x + side * dy * reach // 2, centre.y + side * dx * reach // 2) for side in (1, -1))
    return [Line(start, tip) for start in (tail, *barbs)]


BALL_STEPS = 4  # from the middle of the plane to its edge
PLANE_SHARE_OF_SCREEN = 0.5
Place = tuple[int, int]


def ball_plane(
    ball: Place, goal: Place | None, words: str, score: str, display: Display
) -> tuple[tuple[Panel, ...], tuple[Line, ...]]:
    """Returns the drawing of the ball task: a plane, the ball, and a ring at its goal."""
    centre, strip = display.screen.centre, round(HEADING_PX[1] * display.scale)
    step = round(PLANE_SHARE_OF_SCREEN * min(display.screen[2:]) / (2 * BALL_STEPS + 1))
    plane = Rect.around(*centre, *[step * (2 * BALL_STEPS + 1)] * 2)

    def at(place: Place) -> Point:
        return Point(centre.x + step * place[0], centre.y + step * place[1])

    lines = (*_disc(at(ball), round(0.3 * step)), *(circle(at(goal), 0.42 * step) if goal else ()))
    return (Panel(plane), Panel(Rect(plane.x, plane.y - strip, plane.width, strip), words, score)), lines


def _disc(centre: Point, radius: int) -> list[Line]:
    chords = ((centre.y + dy, round(math.sqrt(radius**2 - dy**2))) for dy in range(1 - radius, radius, 2))
    return [Line(Point(centre.x - half, y), Point(centre.x + half, y)) for y, half in chords]
