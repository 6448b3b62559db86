"""A person's blink calibration, and its form as plain JSON."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

import numpy as np

from bci_assist.decoders.blink.outline import Thresholds
from bci_assist.decoders.blink.statistics import BlinkExample
from bci_assist.decoders.protocol import Model
from bci_assist.errors import UserError

VERSION = 1


@dataclass(frozen=True)
class Limits:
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


def write_model(labels: Sequence[str], examples: Sequence[BlinkExample], limits: Limits) -> Model:
    return {
        "version": VERSION,
        "labels": list(labels),
        "examples": [
            {"step": e.step.round(3).tolist(), "leak": e.leak, "closing": e.closing, "opening": e.opening}
            for e in examples
        ],
        "limits": asdict(limits),
    }


def read_model(model: Model | None, labels: Sequence[str]) -> tuple[list[BlinkExample], Limits]:
    """The calibration for these channels. With a channel that it never saw, the detector starts afresh."""
    if model is None:
        return [], Limits()
    remedy = "Run `bci-assist calibrate` again."
    if model.get("version") != VERSION:
        raise UserError(f"This profile's blink calibration is from another version of bci-assist. {remedy}")
    try:
        known = [label.upper() for label in model["labels"]]
        wanted = [label.upper() for label in labels]
        if not set(wanted) <= set(known):
            return [], Limits()
        order = list(range(len(known))) if wanted == known else [known.index(label) for label in wanted]
        examples = [
            BlinkExample(np.array(e["step"], float)[order], float(e["leak"]), float(e["closing"]), float(e["opening"]))
            for e in model["examples"]
        ]
        return examples, Limits(**model["limits"])
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise UserError(f"This profile's blink calibration is damaged. {remedy}") from error
