"""Lays out the four patches that steer the pointer."""

from collections.abc import Collection, Mapping

from bci_assist.stimuli.leds import suits_an_led
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.geometry import DIRECTIONS, Display, Point, Rect
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import Target
from bci_assist.values.stimulus import Stimulus

# In pixels at 96 dpi. The patches and the reticule that they surround are those of Wilson and Palaniappan 2011.
PATCH_LENGTH, PATCH_DEPTH = 200, 50
RETICULE = 150
BADGE_LENGTH, BADGE_DEPTH = 48, 20
VIEW_LENGTH, VIEW_DEPTH = 128, 88
SHIFT_SHARE = 0.22  # of its edge: how far a stimulus moves to uncover the pointer
_SHRINK_STEP = 0.98


class PointerLayout:
    """Places the patches at the screen's edges or round the pointer, as large as the flash limit allows."""

    def __init__(self, layout: PatchLayout, stimuli: Mapping[str, Stimulus], display: Display, contrast: float) -> None:
        self._layout = layout
        self._stimuli = stimuli
        self._display = display
        self._size = display.scale
        self._made_for: object = None
        while self._size > 0.05 and not within_limits(self._changing_areas(), display, contrast):
            self._size *= _SHRINK_STEP

    def targets(self, pointer: Point, shifted: Collection[str] = ()) -> tuple[Target, ...]:
        frame = self._display.safe_area if self._layout is PatchLayout.EDGES else self._ring(pointer)
        if (wanted := (frame, self._size, frozenset(shifted))) != self._made_for:
            self._made_for = wanted
            self._made = tuple(
                self._target(name, stimulus, _shifted(frame, name) if name in shifted else frame)
                for name, stimulus in self._stimuli.items()
            )
        return self._made

    def _changing_areas(self) -> list[Rect]:
        # A wavering detection flashes its badge, so the badges count too.
        return [area for target in self.targets(self._display.screen.centre) for area in (target.rect, target.badge)]

    def _ring(self, pointer: Point) -> Rect:
        """Returns a square round the pointer. It stops at the screen's edge, so that every patch stays visible."""
        screen = self._display.safe_area
        inside = max(RETICULE * self._display.scale, PATCH_LENGTH * self._size)
        side = min(round(inside + 2 * PATCH_DEPTH * self._size) + 2, screen.width, screen.height)
        corners = Rect(screen.x, screen.y, screen.width - side + 1, screen.height - side + 1)
        x, y = corners.clamp(pointer.x - side // 2, pointer.y - side // 2)
        return Rect(int(x), int(y), side, side)

    def _target(self, name: str, stimulus: Stimulus, frame: Rect) -> Target:
        length, depth = round(PATCH_LENGTH * self._size), round(PATCH_DEPTH * self._size)
        badge = round(BADGE_LENGTH * self._size), round(BADGE_DEPTH * self._size)
        led = name if self._layout is PatchLayout.EDGES and suits_an_led(stimulus.hz) else ""
        patch = at_side(frame, name, length, depth, 0)
        return Target(name, stimulus, patch, at_side(frame, name, *badge, depth), led=led)


def at_side(frame: Rect, direction: str, length: int, depth: int, inset: int) -> Rect:
    """Returns a rectangle centred on one side of the frame, `inset` pixels inside it."""
    dx, dy = DIRECTIONS[direction]
    if dx:
        x = frame.x + inset if dx < 0 else frame.right - inset - depth
        return Rect(x, frame.centre.y - length // 2, depth, length)
    y = frame.y + inset if dy < 0 else frame.bottom - inset - depth
    return Rect(frame.centre.x - length // 2, y, length, depth)


def _shifted(frame: Rect, direction: str) -> Rect:
    """Shifts the frame anticlockwise along that direction's edge, so that no two shifted patches can meet."""
    dx, dy = DIRECTIONS[direction]
    return frame._replace(
        x=frame.x + round(dy * SHIFT_SHARE * frame.width), y=frame.y - round(dx * SHIFT_SHARE * frame.height)
    )


def view_beside(target: Target, display: Display) -> Rect:
    """Returns the place of a patch's close-up, on the inner side of its badge."""
    dx, dy = DIRECTIONS[target.name]
    scale = min(display.scale, display.screen.height / 900)
    width, height, badge = round(VIEW_LENGTH * scale), round(VIEW_DEPTH * scale), target.badge
    x, y = badge.centre
    return Rect.around(x - dx * (badge.width + width) / 2, y - dy * (badge.height + height) / 2, width, height)
