"""Rows of keys, each with as large a flickering patch as the flash limit allows among its neighbours."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bci_assist.stimuli.limits import within_limits
from bci_assist.stimuli.waveform import flickering_parts
from bci_assist.values.geometry import Display, Rect

# In pixels at 96 dpi.
GAP_PX = 3
RIM_PX = 8
LABEL_PX = 42
LARGEST_PATCH_PX = 200
PATCH_ASPECT = 1.5


@dataclass(frozen=True)
class KeyPlace:
    cap: Rect
    badge: Rect
    patch: Rect
    row: int
    column: int

    def stimulus(self, count: int) -> int:
        """Returns which of `count` stimuli it gets, so that its neighbours have others. With none, it is 0."""
        return (self.column + max(1, count // 2) * self.row) % max(1, count)


@lru_cache(maxsize=32)
def key_grid(
    area: Rect, row_lengths: tuple[int, ...], display: Display, swing: float, checkered: bool
) -> tuple[KeyPlace, ...]:
    """Row by row. Each row fills the width."""
    cells = [
        (area.cell(row, len(row_lengths), column, length), row, column)
        for row, length in enumerate(row_lengths)
        for column in range(length)
    ]
    return places_in(cells, display, swing, checkered)


def places_in(
    cells: Sequence[tuple[Rect, int, int]],
    display: Display,
    swing: float,
    checkered: bool = False,
    labelled: bool = True,
) -> tuple[KeyPlace, ...]:
    """For each cell, with its row and column."""

    def placed(size: int) -> tuple[KeyPlace, ...]:
        return tuple(_place(*cell, size, 1.0 if checkered else PATCH_ASPECT, display.scale, labelled) for cell in cells)

    def too_large(size: int) -> bool:
        flashing = [part for place in placed(size) for part in flickering_parts(place.patch, checkered)]
        return not within_limits(flashing, display, swing)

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
