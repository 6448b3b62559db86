"""Fit the default decoder's model: the response in each of a person's cued looks, and the noise in their rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from bci_assist.decoders.protocol import Model
from bci_assist.decoders.ssvep.sequential.examples import LookExample, measure
from bci_assist.decoders.ssvep.sequential.front_end import Evidence, FrontEnd
from bci_assist.decoders.ssvep.sequential.idling import WINDOW_STEPS, RestNoise, window_noise
from bci_assist.decoders.ssvep.sequential.model import to_model
from bci_assist.values.eeg import Chunk, Floats, Recording
from bci_assist.values.stimulus import Stimulus

REACTION_SECONDS = 0.9  # from the cue until the eyes have moved and the response has built, or faded
LONGEST_SECONDS = 6.0  # phase wanders, so a longer look is measured in pieces
FEWEST_STEPS = 6
MOST_LOOKS = 16  # for each frequency; the latest are kept

Span = tuple[float, float, int | None]  # from, to, and the stimulus; None is rest


def fit_tracker(recordings: Sequence[Recording], stimuli: Sequence[Stimulus]) -> Model:
    """Needs no rest trials, since the decoder measures its noise as it runs. They only give it a head start."""
    examples: list[LookExample] = []
    noises: list[Floats] = []
    for recording in recordings:
        for stimulus, evidence in _trials(recording, stimuli):
            if stimulus is None:
                ends = range(WINDOW_STEPS, len(evidence) + 1, WINDOW_STEPS)
                noises += [window_noise(evidence[end - WINDOW_STEPS : end]) for end in ends]
            elif len(evidence) >= FEWEST_STEPS:
                examples.append(measure(evidence, stimulus, stimuli[stimulus].hz))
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
            # Where the two overlap, the look is believed.
            end = min([end, *(look.onset for look in looks if look.end > begin)])
            if end > begin:
                yield begin, end, None
        for index, stimulus in enumerate(stimuli):
            if stimulus.has_frequency(note.hz):
                seconds = end - begin
                pieces = int(seconds // LONGEST_SECONDS) + 1
                for piece in range(pieces):
                    yield begin + seconds * piece / pieces, begin + seconds * (piece + 1) / pieces, index
