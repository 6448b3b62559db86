"""Scores blinks and held blinks when an amplifier's faults are added to recordings and to the simulated person."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import signal

from bci_assist.calibration.blink.model_fit import fit_blinks
from bci_assist.calibration.blink.scores import BlinkScores
from bci_assist.decoders.events import Event
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.decoders.protocol import Model
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.signals.roles import assign_roles
from bci_assist.simulation.person.eyes import Lids
from bci_assist.simulation.person.head import INFO, LID_UV, PEOPLE, HeadModel
from bci_assist.values.eeg import Annotation, Chunk, Floats, Recording
from bci_assist.values.intents import EyesOpened

Fault = Callable[[Recording, np.random.Generator], Floats]
Subject = tuple[Recording | None, Recording]  # the calibration and the test


def seconds(recording: Recording) -> Floats:
    return np.arange(len(recording.samples))[:, None] / recording.info.rate


def each_channel(recording: Recording, random: np.random.Generator) -> Floats:
    """Returns each channel's share of a fault: from half to the whole, with either sign."""
    channels = len(recording.info.labels)
    shares: Floats = random.uniform(0.5, 1, channels) * random.choice([-1, 1], channels)
    return shares


def offset(uv: float) -> Fault:
    return lambda r, random: r.samples + uv * each_channel(r, random)


def ramp(uv_per_s: float) -> Fault:
    return lambda r, _: r.samples + uv_per_s * seconds(r)


def settling(uv: float, time_constant: float) -> Fault:
    return lambda r, random: r.samples + uv * each_channel(r, random) * np.exp(-seconds(r) / time_constant)


def wandering(uv_per_s: float, below_hz: float) -> Fault:
    def add(r: Recording, random: np.random.Generator) -> Floats:
        white = random.standard_normal((2 * len(r.samples), len(r.info.labels)))
        slopes = signal.sosfilt(signal.butter(2, below_hz, fs=r.info.rate, output="sos"), white, axis=0)
        slopes = slopes[len(r.samples) :]
        drift: Floats = np.cumsum(slopes * uv_per_s / np.sqrt((slopes**2).mean(axis=0)), axis=0) / r.info.rate
        return r.samples + drift

    return add


def steps(uv: float) -> Fault:
    return lambda r, _: uv * np.round(r.samples / uv)


def together(*faults: Fault) -> Fault:
    def add(r: Recording, random: np.random.Generator) -> Floats:
        for fault in faults:
            r = replace(r, samples=fault(r, random))
        return r.samples

    return add


FAULTS = {
    "none": together(),
    "offset": offset(50_000),
    "ramp+20": ramp(20),
    "ramp+100": ramp(100),
    "ramp-100": ramp(-100),
    "settling": settling(3000, 30),
    "wandering": wandering(20, 0.03),
    "steps-5": steps(5),
    "steps-10": steps(10),
    "steps-20": steps(20),
    "all": together(offset(50_000), ramp(-20), settling(3000, 30), wandering(20, 0.03), steps(5)),
}


def simulate(seed: int, gestures: int) -> Recording:
    """Every four seconds, makes a blink, a held blink, or a glance up or down, which counts as an artefact."""
    random = np.random.default_rng(seed)
    t = np.arange(round((4 * gestures + 2) * INFO.rate)) / INFO.rate
    eyes, lids, notes = np.zeros(len(t)), Lids(0, random), []
    for i, (first, end) in enumerate(pairwise(np.searchsorted(t, 2 + 4 * np.arange(gestures + 1)))):
        kind, onset = ("blink", "hold", "artefact")[i % 3], t[first] + random.uniform(0.2, 1)
        if kind == "artefact":
            away = np.interp(t[first:end] - onset, [0, 0.05, 1, 1.05], [0, 1, 1, 0])
            eyes[first:end] = away * random.uniform(-150, 150)
        else:
            lids.close(onset, random.uniform(0.1, 0.2) if kind == "blink" else random.uniform(0.7, 1.2))
            eyes[first:end] = LID_UV * lids.closure(t[first:end])
        notes.append(Annotation(t[first], 3.0, kind))
    return Recording(INFO, HeadModel(PEOPLE["median"], random).eeg(0 * t, eyes, 0 * t), tuple(notes))


def subjects(name: str) -> Iterator[Subject]:
    if name == "simulated":
        yield simulate(0, 36), simulate(1, 90)
        return
    for person in sorted(Path(name).iterdir()):
        calibration = next((read_edf(path, annotations=True) for path in person.glob("calibration-*.edf")), None)
        yield from ((calibration, read_edf(path, annotations=True)) for path in sorted(person.glob("test-*.edf")))


def spoil(recording: Recording, fault: Fault, random: np.random.Generator) -> Recording:
    recording = recording.pick(assign_roles(recording.info.labels, (), ()).blink)
    return replace(recording, samples=fault(recording, random))


def decode(recording: Recording, model: Model | None) -> list[Event]:
    intents = Pipeline(recording.info, DecodingPlan((), blink_model=model)).feed(Chunk(0, recording.samples))
    return [{"event": i.gesture.value, "onset": i.onset} for i in intents if isinstance(i, EyesOpened) and i.gesture]


def measure(people: list[Subject], fault: Fault, calibrated: bool, seed: int) -> str:
    random, scores, false_holds = np.random.default_rng(seed), BlinkScores(), 0
    for calibration, test in people:
        test = spoil(test, fault, random)
        events = decode(test, fit_blinks([spoil(calibration, fault, random)]) if calibration and calibrated else None)
        holds = [note for note in test.annotations if note.kind == "hold"]
        scores.add(events, test.annotations, test.seconds, cued=bool(holds))
        clicks = [event["onset"] for event in events if event["event"] == "hold"]
        false_holds += len(clicks) - sum(any(note.onset <= t < note.end for t in clicks) for note in holds)
    figures = scores.figures()
    shares = (f"{figures[k]:.1f}" if k in figures else "" for k in ("recall_pct", "precision_pct", "hold_recall_pct"))
    return " | ".join([*shares, str(false_holds)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["simulated"], help="`simulated`, or a folder of people's folders")
    parser.add_argument("--faults", nargs="+", choices=FAULTS, default=list(FAULTS))
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print("| Set | Fault | Blinks found % | Precision % | Holds found % | False holds |\n" + "| --- " * 6 + "|")
    for name in args.sets:
        people = list(subjects(name))
        for calibrated in (True, False) if any(calibration for calibration, _ in people) else (False,):
            label = Path(name).name + ("" if calibrated else ", uncalibrated")
            for fault in args.faults:
                print(f"| {label} | {fault} | {measure(people, FAULTS[fault], calibrated, args.seed)} |", flush=True)


if __name__ == "__main__":
    main()
