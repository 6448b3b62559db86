"""Defines how targets look: their sRGB colours, the grey levels of flicker, and the checkerboard."""

from bci_assist.values.geometry import Rect
from bci_assist.values.scene import Target, TargetMark

Colour = tuple[int, int, int]

PANEL = (0x20, 0x24, 0x2B)
MARKER = (0xE0, 0x6C, 0x00)
LIT = (0x16, 0x5F, 0xE0)
CAPS = {
    TargetMark.NONE: (0x32, 0x38, 0x43),
    TargetMark.READY: (0x0C, 0x5C, 0x2A),
    TargetMark.ON: (0x6B, 0x55, 0x12),
    TargetMark.LOCKED: (0x6A, 0x34, 0x7E),
    TargetMark.CHOSEN: (0x11, 0x92, 0x3B),
}


def cap_colour(target: Target) -> Colour:
    return LIT if target.lit else CAPS[target.mark]


def luminance_of(colour: Colour) -> float:
    """Returns the relative luminance of an sRGB colour."""
    linear = (v / 3294.6 if v <= 10 else ((v / 255 + 0.055) / 1.055) ** 2.4 for v in colour)
    return sum(share * value for share, value in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def grey_level(light: float) -> int:
    """Returns the 8-bit sRGB value that gives this relative luminance."""
    return round(255 * (12.92 * light if light <= 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055))


def flickering_parts(patch: Rect, checkered: bool) -> list[Rect]:
    """Returns the whole patch, or the five light squares of its 3×3 checkerboard. The others stay black."""
    if not checkered:
        return [patch]
    return [patch.cell(row, 3, column, 3) for row in range(3) for column in range(3) if (row + column) % 2 == 0]
