"""The keyboard paper's blink features, taken from the differentiated 32 Hz signal, and thresholds on them."""

from collections.abc import Mapping, Sequence

import numpy as np

from bci_assist.decoders.blink.edges import Edge
from bci_assist.decoders.blink.frames import FRAME_RATE

Outline = Mapping[str, float]
Thresholds = Mapping[str, Sequence[float]]  # feature: (least, most)

# How long the eyes stay shut is the person's choice, so a held blink is judged by its edges alone.
EDGE_FEATURES = ("maximum", "minimum", "peak", "valley")
FEATURES = (*EDGE_FEATURES, "deviation", "duration")


def outline_of(closing: Edge, opening: Edge, blink_size: float) -> Outline:
    """All are magnitudes, in usual blinks rather than µV, so that thresholds outlast a change of electrodes."""
    up, down = closing.slopes / blink_size, opening.slopes / blink_size
    return {
        "maximum": float(up.max()),
        "minimum": float(down.max()),
        "peak": float(up[up > 0].sum()),
        "valley": float(down[down > 0].sum()),
        "deviation": float(np.concatenate([up, -down]).std()),
        "duration": (opening.end - closing.start) / FRAME_RATE,
    }


def fit_thresholds(outlines: Sequence[Outline], features: Sequence[str], slack: float) -> Thresholds:
    """The range that holds most of the `outlines`, widened by the factor `slack` at each end."""
    ranges = {name: np.quantile([outline[name] for outline in outlines], [0.1, 0.9]) for name in features}
    return {name: [float(least / slack), float(most * slack)] for name, (least, most) in ranges.items()}


def is_within(outline: Outline, thresholds: Thresholds) -> bool:
    return all(least <= outline[name] <= most for name, (least, most) in thresholds.items())
