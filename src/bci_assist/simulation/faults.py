"""Simulates an amplifier's faults: late and lost samples, a wrong clock, and bursts of noise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline

from bci_assist.decoders.events import Event, EventWriter
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.simulation.person.head import INFO
from bci_assist.sources.timing.timeline import Timeline
from bci_assist.values.eeg import Chunk, Floats, Recording

POLL_S = 1 / 60


@dataclass(frozen=True)
class Fault:
    """How an amplifier delivers its samples."""

    packet: int = 1  # samples, which are lost together
    lump_s: float = 0.03  # the usual time between two deliveries
    loss: float = 0.0
    speed: float = 1.0  # its true rate, over the stated one
    # What comes with the samples: a counter, stamps from a good clock, or stamps made on arrival.
    marks: Literal["counter", "stamps", "arrival"] = "counter"


FAULTS = {
    "none": Fault(),
    "lumps of 0.25 to 0.75 s, stamped on arrival": Fault(lump_s=0.5, marks="arrival"),
    "clock 200 ppm fast": Fault(speed=1.0002, marks="stamps"),
    "5 % of single samples lost, with a counter": Fault(loss=0.05),
    "5 % of 12-sample packets lost, with stamps": Fault(packet=12, loss=0.05, marks="stamps"),
    "5 % of 32-sample packets lost, with stamps": Fault(packet=32, loss=0.05, marks="stamps"),
    "5 % of single samples lost without a trace": Fault(loss=0.05, marks="arrival"),
    "rate 2 % high": Fault(speed=1.02, marks="arrival"),
    "rate 2 % low": Fault(speed=0.98),
}


def delivered(recording: Recording, fault: Fault, seed: int = 0) -> Iterator[tuple[float, Chunk]]:
    """Yields the arrival time and the chunk for each delivery, as `Timeline` reconstructs them."""
    rate, random = recording.info.rate, np.random.default_rng(seed)
    times = np.arange(int((len(recording.samples) - 1) * fault.speed)) / (rate * fault.speed)
    samples = CubicSpline(np.arange(len(recording.samples)) / rate, recording.samples)(times)
    kept = np.repeat(random.random(len(times)) >= fault.loss, fault.packet)[: len(times)]
    timeline, sent, t = Timeline(rate), 0, 0.0
    while sent + fault.packet <= len(times):
        t += fault.lump_s * random.uniform(0.5, 1.5)
        due = int(np.searchsorted(times, t)) // fault.packet * fault.packet
        numbers, sent, arrival = sent + np.flatnonzero(kept[sent:due]), due, np.ceil(t / POLL_S) * POLL_S
        stamps = times[numbers] if fault.marks == "stamps" else t - np.arange(len(numbers))[::-1] / rate
        counted = numbers if fault.marks == "counter" else None
        if chunk := timeline.place(samples[numbers], arrival, numbers=counted, stamps=stamps):
            yield arrival, chunk


def decode_through(recording: Recording, fault: Fault, plan: DecodingPlan) -> list[Event]:
    """Decodes a recording through a fault. Events are in its own time, and no earlier than their samples' arrival."""
    pipeline, writer, events = Pipeline(recording.info, plan), EventWriter(plan.stimuli), []
    for arrival, chunk in delivered(recording, fault):
        lead = (chunk.clock or 0.0) - chunk.start / recording.info.rate
        # The person was not watching our stimuli, so our clock says nothing of their phase.
        for event in writer.events(pipeline.feed(Chunk(chunk.start, chunk.samples))):
            events.append(event | {"t": arrival} | ({"onset": event["onset"] + lead} if "onset" in event else {}))
    return events


_CHANNELS = len(INFO.labels)


def _band(random: np.random.Generator, count: int, hz: tuple[float, float], rms: float) -> Floats:
    band_pass = signal.butter(2, hz, "band", fs=INFO.rate, output="sos")
    noise = signal.sosfilt(band_pass, random.normal(size=(_CHANNELS, count)))
    scaled: Floats = rms * noise.T / noise.std()
    return scaled


def _hum(random: np.random.Generator, count: int) -> Floats:
    return np.outer(np.sin(2 * np.pi * 50 * np.arange(count) / INFO.rate), random.uniform(200, 2000, _CHANNELS))


def _loose_reference(random: np.random.Generator, count: int) -> Floats:
    """Returns noise common to all channels, which jumps about twice a second and decays."""
    jumps = random.normal(0, 400, count) * (random.random(count) < 2 / INFO.rate)
    return np.outer(signal.lfilter([1], [1, -np.exp(-1 / (0.5 * INFO.rate))], jumps), np.ones(_CHANNELS))


# Each makes this many samples of noise, in µV, to add to the simulated person's channels.
BURSTS: dict[str, Callable[[np.random.Generator, int], Floats]] = {
    "muscle": lambda random, count: _band(random, count, (20, 110), 150),
    "broadband": lambda random, count: random.normal(0, 500, (count, _CHANNELS)),
    "hum": _hum,
    "tugged cables": lambda random, count: _band(random, count, (0.3, 4), 300),
    "loose reference": _loose_reference,
}
