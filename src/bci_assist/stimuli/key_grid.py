"""Lays out keys and tags, each with as large a flickering patch as the flash limit allows among its neighbours."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bci_assist.stimuli.appearance import flickering_parts
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.geometry import Display, Rect
from bci_assist.values.scene import Target, TargetMark
from bci_assist.values.stimulus import Stimulus

# In pixels at 96 dpi.
GAP_PX = 3
RIM_PX = 8
LABEL_PX = 42
LARGEST_PATCH_PX = 200
PATCH_ASPECT = 1.5


@dataclass(frozen=True)
class KeyPlace:
    """Where one key is drawn: its cap, and within that its label (`badge`) and its flickering patch."""

    cap: Rect
    badge: Rect
    patch: Rect
    row: int
    column: int

    def stimulus(self, count: int) -> int:
        """Returns which of `count` stimuli it gets, so that its neighbours have others. With none, it is 0."""
        return (self.column + max(1, count // 2) * self.row) % max(1, count)

    def target(self, name: str, stimulus: Stimulus | None, label: str, mark: TargetMark = TargetMark.NONE) -> Target:
        return Target(name, stimulus, self.patch, self.badge, cap=self.cap, label=label, mark=mark)


@lru_cache(maxsize=32)
def key_grid(
    area: Rect, row_lengths: tuple[int, ...], display: Display, contrast: float, checkered: bool
) -> tuple[KeyPlace, ...]:
    """Returns the places of keys in rows that each fill the area's width."""
    cells = [
        (area.cell(row, len(row_lengths), column, length), row, column)
        for row, length in enumerate(row_lengths)
        for column in range(length)
    ]
    return places_in(cells, display, contrast, checkered)


def places_in(
    cells: Sequence[tuple[Rect, int, int]],
    display: Display,
    contrast: float,
    checkered: bool = False,
    labelled: bool = True,
) -> tuple[KeyPlace, ...]:
    """Returns a key's place in each cell, which is given with its row and column."""

    def placed(size: int) -> tuple[KeyPlace, ...]:
        return tuple(_place(*cell, size, 1.0 if checkered else PATCH_ASPECT, display.scale, labelled) for cell in cells)

    def too_large(size: int) -> bool:
        flashing = [part for place in placed(size) for part in flickering_parts(place.patch, checkered)]
        return not within_limits(flashing, display, contrast)

    sizes = range(1, round(LARGEST_PATCH_PX * display.scale))
    return placed(bisect_left(sizes, True, key=too_large))


def _place(cell: Rect, row: int, column: int, size: int, aspect: float, scale: float, labelled: bool) -> KeyPlace:
    cap, rim = cell.grown(-round(GAP_PX * scale)), round(RIM_PX * scale)
    label = min(round(LABEL_PX * scale), round(0.36 * cap.height)) if labelled else rim
    widest, tallest = max(1, cap.width - 2 * rim), max(1, cap.height - label - rim)
    height = max(1, min(tallest, round(size / math.sqrt(aspect))))
    width = max(1, min(widest, size * size // height))
    if aspect == 1:
        width = height = min(width, height)
    top = cap.y + (cap.height - label - height - rim) // 2
    patch = Rect(cap.centre.x - width // 2, top + label, width, height)
    return KeyPlace(cap, Rect(cap.x, top, cap.width, label), patch, row, column)


# In pixels at 96 dpi.
TAG_PX = (92, 64)
FURTHEST_PX = 230
_STEP_PX = (48, 34)
_OFFSETS = sorted(
    ((x * _STEP_PX[0], y * _STEP_PX[1]) for x in range(-4, 5) for y in range(-6, 7)),
    key=lambda offset: (math.hypot(offset[0] / 1.3, offset[1]), -offset[1]),
)


def tag_size(display: Display) -> tuple[int, int]:
    return round(TAG_PX[0] * display.scale), round(TAG_PX[1] * display.scale)


def tags_beside(controls: Sequence[Rect], keep_clear: Sequence[Rect], display: Display) -> list[Rect] | None:
    """Places a tag near each control, covering no control and no other tag. Returns None if there is no room."""
    size, taken = tag_size(display), [*keep_clear]
    for control in controls:
        anchor = control.centre
        reach = Rect.around(*anchor, *(round(2 * FURTHEST_PX * display.scale) + side for side in size))
        obstacles = [rect.grown(2) for rect in (*controls, *taken) if reach.overlap(rect)]
        for dx, dy in _OFFSETS:
            tag = Rect.around(anchor.x + dx * display.scale, anchor.y + dy * display.scale, *size)
            if display.screen.overlap(tag) == size[0] * size[1] and not any(map(tag.overlap, obstacles)):
                taken.append(tag)
                break
        else:
            return None
    return taken[len(keep_clear) :]
