"""A person's blink model: thresholds on the keyboard paper's features and other limits, stored as plain JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field

import numpy as np

from bci_assist.decoders.blink.edges import Edge
from bci_assist.decoders.blink.frames import FRAME_RATE
from bci_assist.decoders.blink.statistics import BlinkExample
from bci_assist.decoders.protocol import Model, checked_model

Features = Mapping[str, float]
Thresholds = Mapping[str, Sequence[float]]  # feature: (least, most)

# How long the eyes stay shut is the person's choice, so a held blink is judged by its edges alone.
EDGE_FEATURES = ("maximum", "minimum", "peak", "valley")
FEATURES = (*EDGE_FEATURES, "deviation", "duration")

VERSION = 1


def blink_features(closing: Edge, opening: Edge, blink_size: float) -> Features:
    """Returns magnitudes of the differentiated 32 Hz signal. They are in usual blinks, so they outlast a refit."""
    up, down = closing.slopes / blink_size, opening.slopes / blink_size
    return {
        "maximum": float(up.max()),
        "minimum": float(down.max()),
        "peak": float(up[up > 0].sum()),
        "valley": float(down[down > 0].sum()),
        "deviation": float(np.concatenate([up, -down]).std()),
        "duration": (opening.end - closing.start) / FRAME_RATE,
    }


def fit_thresholds(examples: Sequence[Features], features: Sequence[str], slack: float) -> Thresholds:
    """Returns the range that holds most of the `examples`, widened by the factor `slack` at each end."""
    ranges = {name: np.quantile([values[name] for values in examples], [0.1, 0.9]) for name in features}
    return {name: [float(least / slack), float(most * slack)] for name, (least, most) in ranges.items()}


def is_within(values: Features, thresholds: Thresholds) -> bool:
    return all(least <= values[name] <= most for name, (least, most) in thresholds.items())


@dataclass(frozen=True)
class BlinkLimits:
    """What counts as a gesture. The defaults are for someone who has not calibrated."""

    least_hold: float = 0.55  # of the usual blink's size
    most_hold: float = 2.2
    least_sigmas: float = 8.5  # by which a held blink stands above the noise
    slowest_closing: float = 0.22  # seconds, in a held blink
    slowest_glance: float | None = None  # seconds; None: judge by the person's ordinary blinks
    hold_travel: float | None = None  # seconds of closing plus opening in a held blink; None: as people usually take
    leak: float | None = None  # the amplifier's, where blinks are too faint to show it; None: learn it from them
    blink: Thresholds = field(default_factory=dict)
    hold: Thresholds = field(default_factory=dict)


def write_model(labels: Sequence[str], examples: Sequence[BlinkExample], limits: BlinkLimits) -> Model:
    return {
        "version": VERSION,
        "labels": list(labels),
        "examples": [
            {"step": e.step.round(3).tolist(), "leak": e.leak, "closing": e.closing, "opening": e.opening}
            for e in examples
        ],
        "limits": asdict(limits),
    }


def read_model(model: Model | None, labels: Sequence[str]) -> tuple[list[BlinkExample], BlinkLimits]:
    """Returns the stored examples and limits for these channels, or the defaults if a channel is new to the model."""
    if model is None:
        return [], BlinkLimits()
    with checked_model(model, VERSION, "This profile's blink calibration"):
        known = [label.upper() for label in model["labels"]]
        wanted = [label.upper() for label in labels]
        if not set(wanted) <= set(known):
            return [], BlinkLimits()
        order = list(range(len(known))) if wanted == known else [known.index(label) for label in wanted]
        examples = [
            BlinkExample(np.array(e["step"], float)[order], float(e["leak"]), float(e["closing"]), float(e["opening"]))
            for e in model["examples"]
        ]
        return examples, BlinkLimits(**model["limits"])
