"""The stored form of a calibration. A part that is damaged, or of another version or montage, is left out."""

from collections.abc import Sequence

import numpy as np

from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep.sequential.examples import LookExample
from bci_assist.decoders.ssvep.sequential.idling import RestNoise
from bci_assist.decoders.ssvep.sequential.lines import HARMONICS, STEP_SECONDS

VERSION = 1


def to_model(examples: Sequence[LookExample], rests: Sequence[RestNoise]) -> Model:
    looks = [
        {
            "hz": float(example.hz),
            "seconds": (example.steps * STEP_SECONDS).round(2).tolist(),
            "real": example.response.real.round(3).tolist(),
            "imaginary": example.response.imag.round(3).tolist(),
        }
        for example in examples
    ]
    noises = [{"hz": float(rest.hz), "noise": rest.noise.round(3).tolist(), "windows": rest.windows} for rest in rests]
    return {"version": VERSION, "looks": looks, "rests": noises}


def from_model(model: Model | None, channels: int) -> tuple[list[LookExample], list[RestNoise]]:
    if model is None or model.get("version") != VERSION:
        return [], []
    try:
        examples = [
            LookExample(
                float(look["hz"]),
                np.array(look["real"], float) + 1j * np.array(look["imaginary"], float),
                np.array(look["seconds"], float) / STEP_SECONDS,
            )
            for look in model["looks"]
        ]
        rests = [
            RestNoise(float(rest["hz"]), np.array(rest["noise"], float), int(rest["windows"]))
            for rest in model.get("rests", ())
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        return [], []
    return [e for e in examples if _example_is_sound(e, channels)], [r for r in rests if _rest_is_sound(r, channels)]


def _example_is_sound(example: LookExample, channels: int) -> bool:
    return (
        example.response.shape == (len(HARMONICS), channels)
        and example.steps.shape == HARMONICS.shape
        and bool((abs(example.response) < 1e3).all() and ((example.steps >= 0) & (example.steps < 1e6)).all())
    )


def _rest_is_sound(rest: RestNoise, channels: int) -> bool:
    return rest.noise.shape == (channels, channels) and rest.windows > 0 and bool((abs(rest.noise) < 1e3).all())
