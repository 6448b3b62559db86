"""What a screen can show of a stimulus: its grey levels, its checkerboard, and the highest frequency."""

import math
from collections.abc import Iterable

from bci_assist.errors import UserError
from bci_assist.values.geometry import Rect

# Nearer to half the refresh rate, the flicker beats visibly against its own alias.
HIGHEST_SHARE_OF_REFRESH = 0.46


def grey_level(light: float) -> int:
    """The 8-bit sRGB value that gives this relative luminance."""
    return round(255 * (12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055))


def flickering_parts(patch: Rect, checkered: bool) -> list[Rect]:
    """Of a 3×3 checkerboard, the five light squares; the others stay black."""
    if not checkered:
        return [patch]
    return [patch.cell(row, 3, column, 3) for row in range(3) for column in range(3) if (row + column) % 2 == 0]


def check_refresh(frequencies: Iterable[float], refresh_hz: float) -> None:
    """Raises `UserError` if a screen of this refresh rate would alias one of the frequencies."""
    for hz in frequencies:
        if hz > HIGHEST_SHARE_OF_REFRESH * refresh_hz:
            raise UserError(
                f"A screen that refreshes at {refresh_hz:.0f} Hz cannot show a frequency of {hz:g} Hz. "
                f"Use {math.floor(HIGHEST_SHARE_OF_REFRESH * refresh_hz)} Hz or less, or a faster screen."
            )
