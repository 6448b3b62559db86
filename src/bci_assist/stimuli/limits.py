"""Defines the limits on flicker: WCAG 2.3.1's general flash threshold, the high-risk band and the refresh rate."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from bci_assist.errors import UserError
from bci_assist.values.eeg import Floats
from bci_assist.values.geometry import Display, Rect

# Ten degrees of view on a 96 dpi screen, of which a quarter may flash.
FIELD_WIDTH, FIELD_HEIGHT = 341, 256
FLASHING_SHARE = 0.25
HARMLESS_CONTRAST = 0.1
# Flicker in this band, ends included, provokes seizures in the most people with photosensitive epilepsy.
HIGH_RISK_HZ = (15.0, 25.0)
# Nearer to half the refresh rate, the flicker beats visibly against its own alias.
HIGHEST_SHARE_OF_REFRESH = 0.46


def is_high_risk(hz: float) -> bool:
    return HIGH_RISK_HZ[0] <= hz <= HIGH_RISK_HZ[1]


def field_size(display: Display) -> tuple[int, int]:
    """Returns ten degrees of view in pixels. A small screen is seen from nearer, so it is at most a third of one."""
    shrink = min(display.scale, display.screen.width / 1024, display.screen.height / 768)
    return int(FIELD_WIDTH * shrink), int(FIELD_HEIGHT * shrink)


def worst_share(flashing: Sequence[Rect], display: Display) -> float:
    """Returns the largest share of any one field of view that flashes."""
    width, height = field_size(display)
    if not flashing:
        return 0.0
    x, y, widths, heights = np.array(flashing, float).T
    return float((_overlaps(x, widths, width) @ _overlaps(y, heights, height).T).max() / (width * height))


def _overlaps(starts: Floats, lengths: Floats, field: int) -> Floats:
    """Returns the length that each position of the field shares with each rectangle, along one axis."""
    # The covered area is piecewise linear in the field's position, so it peaks where edges line up.
    places = np.unique([starts, starts + lengths - field])[:, np.newaxis]
    shared: Floats = (np.minimum(places + field, starts + lengths) - np.maximum(places, starts)).clip(0)
    return shared


def within_limits(flashing: Sequence[Rect], display: Display, contrast: float = 1.0) -> bool:
    """Whether these areas may flash together at this contrast."""
    return contrast < HARMLESS_CONTRAST or worst_share(flashing, display) < FLASHING_SHARE


def check_refresh(frequencies: Iterable[float], refresh_hz: float) -> None:
    """Raises `UserError` if a screen of this refresh rate would alias one of the frequencies."""
    for hz in frequencies:
        if hz > HIGHEST_SHARE_OF_REFRESH * refresh_hz:
            raise UserError(
                f"A screen that refreshes at {refresh_hz:.0f} Hz cannot show a frequency of {hz:g} Hz. "
                f"Use {math.floor(HIGHEST_SHARE_OF_REFRESH * refresh_hz)} Hz or less, or a faster screen."
            )
