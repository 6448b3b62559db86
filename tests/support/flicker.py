"""Measures the flashing area of a scene independently of the product's own check."""

import numpy as np

from bci_assist.values.geometry import Display, Rect


def display(width, height, scale=1.0):
    return Display(Rect(0, 0, width, height), Rect(0, 0, width, height), scale=scale)


def most_flashing_pixels(rects, screen, field):
    """Counts pixel by pixel, so as not to rely on the code under test."""
    lit = np.zeros((screen.height + 1, screen.width + 1), dtype=np.int32)
    for rect in rects:
        lit[rect.y + 1 : rect.bottom + 1, rect.x + 1 : rect.right + 1] = 1
    total, (w, h) = lit.cumsum(0).cumsum(1), field
    return (total[h:, w:] - total[:-h, w:] - total[h:, :-w] + total[:-h, :-w]).max()
