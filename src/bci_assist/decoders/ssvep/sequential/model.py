"""Fits the sequential decoder's model, which is each cued look's response and the noise at rest, and stores it."""

from collections.abc import Iterator, Sequence

import numpy as np

from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep.sequential.front_end import Evidence, FrontEnd
from bci_assist.decoders.ssvep.sequential.idle_noise import WINDOW_STEPS, RestNoise, window_noise
from bci_assist.decoders.ssvep.sequential.lines import HARMONICS, STEP_SECONDS
from bci_assist.decoders.ssvep.sequential.response_prior import LookExample, measure_response
from bci_assist.values.eeg import Chunk, Floats, Recording
from bci_assist.values.stimulus import Stimulus

VERSION = 1

REACTION_SECONDS = 0.9  # from the cue until the eyes have moved and the response has built, or faded
LONGEST_SECONDS = 6.0  # phase wanders, so a longer look is measured in pieces
FEWEST_STEPS = 6
MOST_LOOKS = 16  # for each frequency; the latest are kept

Span = tuple[float, float, int | None]  # from, to, and the stimulus; None is rest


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
    """Reads a stored model. A part that is damaged, or of another version or montage, is left out."""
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
    return [e for e in examples if _example_is_valid(e, channels)], [r for r in rests if _rest_is_valid(r, channels)]


def _example_is_valid(example: LookExample, channels: int) -> bool:
    return (
        example.response.shape == (len(HARMONICS), channels)
        and example.steps.shape == HARMONICS.shape
        and bool((abs(example.response) < 1e3).all() and ((example.steps >= 0) & (example.steps < 1e6)).all())
    )


def _rest_is_valid(rest: RestNoise, channels: int) -> bool:
    return rest.noise.shape == (channels, channels) and rest.windows > 0 and bool((abs(rest.noise) < 1e3).all())


def fit_sequential(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """Fits the model. Rest trials only give it a head start, since the decoder measures its noise as it runs."""
    examples: list[LookExample] = []
    noises: list[Floats] = []
    for recording in recordings:
        for stimulus, evidence in _trials(recording, stimuli):
            if stimulus is None:
                ends = range(WINDOW_STEPS, len(evidence) + 1, WINDOW_STEPS)
                noises += [window_noise(evidence[end - WINDOW_STEPS : end]) for end in ends]
            elif len(evidence) >= FEWEST_STEPS:
                examples.append(measure_response(evidence, stimulus, stimuli[stimulus].hz))
    kept = [example for each in stimuli for example in [e for e in examples if each.has_frequency(e.hz)][-MOST_LOOKS:]]
    rests = [RestNoise(each.hz, np.mean(noises, axis=0)[i], len(noises)) for i, each in enumerate(stimuli) if noises]
    return to_model(kept, rests)


def _trials(recording: Recording, stimuli: Sequence[Stimulus]) -> Iterator[tuple[int | None, list[Evidence]]]:
    steps = FrontEnd(recording.info, [stimulus.hz for stimulus in stimuli]).feed(Chunk(0, recording.samples))
    for begin, end, stimulus in sorted(_spans(recording, stimuli), key=lambda span: span[:2]):
        evidence = []
        for step in steps:
            if step.t > begin and step.evidence is not None:
                evidence.append(step.evidence)
            if step.t >= end:
                break
        yield stimulus, evidence


def _spans(recording: Recording, stimuli: Sequence[Stimulus]) -> Iterator[Span]:
    looks = [note for note in recording.annotations if note.hz is not None]
    for note in recording.annotations:
        begin, end = note.onset + REACTION_SECONDS, min(note.end, recording.seconds)
        if note.kind == "rest":
            # Where the two overlap, the look counts.
            end = min([end, *(look.onset for look in looks if look.end > begin)])
            if end > begin:
                yield begin, end, None
        for index, stimulus in enumerate(stimuli):
            if stimulus.has_frequency(note.hz):
                seconds = end - begin
                pieces = int(seconds // LONGEST_SECONDS) + 1
                for piece in range(pieces):
                    yield begin + seconds * piece / pieces, begin + seconds * (piece + 1) / pieces, index
