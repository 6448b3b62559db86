"""Defines the shared memory in which the daemon passes screen captures to the overlay on Wayland.

It holds one `LAST_READ`, then an `ENTRY` for each of `MAX_MONITORS`, then the pictures as rows of BGRx pixels.
"""

import struct

from bci_assist.values.geometry import Rect

PATH_VARIABLE = "BCI_ASSIST_FILM"  # the environment variable that gives the overlay the memory's path
LAST_READ = struct.Struct("=d")  # the stimulus clock when the overlay last read a picture
ENTRY = struct.Struct("=4iq")  # a monitor's rectangle and the offset of its picture, or zeros
MAX_MONITORS = 16
PIXEL_BYTES = 4


def entry_at(index: int) -> int:
    return LAST_READ.size + index * ENTRY.size


def size(rect: Rect) -> int:
    return rect.width * rect.height * PIXEL_BYTES


PICTURES_AT = entry_at(MAX_MONITORS)
